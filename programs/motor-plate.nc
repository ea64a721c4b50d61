(Plate 60 x 60 x 5 for a NEMA 23 motor)
(Zero: centre, top face)
#<pitch> = 47.14
#<depth> = -5.5
G21 G17 G90
T23 M6
S2200 M3 M8
G0 Z20
G98 G83 X[#<pitch>/2] Y[#<pitch>/2] Z-8 R2 Q3 F200
X[-#<pitch>/2]
Y[-#<pitch>/2]
X[#<pitch>/2]
G80
(The bore for the motor's boss, as a helix)
T22 M6
S4500 M3
G0 Z20
X0 Y0
Z1
G41 G1 X19.1 F600
G3 I-19.1 Z#<depth> P5
G3 I-19.1
G40 G1 X10
G0 Z20
(The outline, in three passes)
X-42 Y-10
o1 repeat [3]
  #1 = [#1 + #<depth>/3]
  G1 Z#1 F300
  G41 X-30 Y0 F600
  Y30
  X30
  Y-30
  X-30
  Y0
  G40 X-42 Y10
  G0 Y-10
o1 endrepeat
G0 Z20
M30
