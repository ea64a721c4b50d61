//! Long programs: our time and memory, beside those of LinuxCNC's `rs274` if that is installed.
//! It needs Linux. An argument chooses the cases whose name has it.
#![cfg(test)]

#[path = "../tests/support/mod.rs"]
mod support;

use std::f64::consts::TAU;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use support::Home;
use wait4::Wait4;

const RUNS: usize = 11;
const RUNS_OF_PEER: usize = 5;

/// How a dialect writes a program.
#[derive(Clone, Copy)]
struct Wording {
    extension: &'static str,
    start: &'static str,
    /// Before the coordinates of a straight move.
    lead: &'static str,
    /// Straight moves to `@` that begin and end compensation on the left.
    compensation: [&'static str; 2],
    /// To `@` with a radius of 5, clockwise and counter-clockwise.
    arcs: Option<[&'static str; 2]>,
    /// A helix of straight moves, in `@` turns of a loop. It needs sines.
    helix: Option<&'static str>,
    end: &'static str,
}

#[rustfmt::skip]
const DIALECTS: [Wording; 7] = [
    Wording {
        extension: "nc", start: "T1 M6\nS3000 M3 G1 F1000", lead: "", end: "M2",
        compensation: ["G41 @", "G40 @"], arcs: Some(["G2 @ R5", "G3 @ R5"]),
        helix: Some("#1=0\no1 while [#1 LT @]\nX[50*COS[#1]] Y[50*SIN[#1]] Z[-#1/100000]\n#1=[#1+1]\no1 endwhile"),
    },
    Wording {
        extension: "pos", start: "T1 S3000 M03 F1000\nZ-2", lead: "", end: "M02",
        compensation: ["G41 @", "G40 @"], arcs: None, helix: None,
    },
    Wording {
        extension: "h", start: "BEGIN PGM A MM\nTOOL CALL 1 Z S3000\nL F1000 M3", lead: "L ", end: "END PGM A MM",
        compensation: ["L @ RL", "L @ R0"], arcs: Some(["CR @ R5 DR-", "CR @ R5 DR+"]),
        helix: Some("Q1=0\nLBL 1\nQ2=50*COS Q1\nQ3=50*SIN Q1\nQ4=-Q1/100000\nL X+Q2 Y+Q3 Z+Q4\nQ1=Q1+1\nFN 12: IF +Q1 LT +@ GOTO LBL 1"),
    },
    Wording {
        extension: "i", start: "%A G71 *\nT1 G17 S3000\nG01 F1000 M3", lead: "", end: "N99999999 %A G71 *",
        compensation: ["G41 @", "G40 @"], arcs: Some(["G02 @ R5", "G03 @ R5"]),
        helix: Some("Q1=0\nG98 L1\nQ2=50*COS Q1\nQ3=50*SIN Q1\nQ4=-Q1/100000\nX+Q2 Y+Q3 Z+Q4\nQ1=Q1+1\nD12 P01 +Q1 P02 +@ P03 1"),
    },
    Wording {
        extension: "pm", start: "%PM\nN9001\nN1 T1 M66\nN2 G1 S3000 F1000 M3", lead: "N3 ", end: "N4 M30",
        compensation: ["N3 G41 @", "N3 G40 @"], arcs: Some(["N3 G2 @ R5", "N3 G3 @ R5"]), helix: None,
    },
    Wording {
        extension: "mpf", start: "T1 M6\nS3000 M3 G64 G1 F1000", lead: "", end: "M30",
        compensation: ["G41 @", "G40 @"], arcs: Some(["G2 @ CR=5", "G3 @ CR=5"]),
        helix: Some("R1=0\nWHILE R1<@\nX=50*COS(R1) Y=50*SIN(R1) Z=-R1/100000\nR1=R1+1\nENDWHILE"),
    },
    Wording {
        extension: "xcx", start: "%1\nN1 T1 S3000 M3 G1 G64 F1000", lead: "N2 ", end: "N3 M30",
        compensation: ["N2 G41 @", "N2 G40 @"], arcs: Some(["N2 G2 @ RC5", "N2 G3 @ RC5"]),
        helix: Some("R1:=0\nN5 X50*COSR1 Y50*SINR1 Z-R1:100000\nR1:=R1+1\nR1<@ BN5-"),
    },
];

impl Wording {
    fn program(self, blocks: impl Iterator<Item = String>) -> String {
        let blocks: String = blocks.map(|block| block + "\n").collect();
        format!("{}\n{blocks}{}\n", self.start, self.end)
    }

    fn line_to(self, point: &str) -> String {
        format!("{}{point}", self.lead)
    }

    /// From `entry` along the points, and away to `exit`.
    fn compensated(
        self,
        [entry, exit]: [&str; 2],
        mut points: impl Iterator<Item = String>,
    ) -> String {
        let [begin, end] = self.compensation;
        let first =
            [self.line_to(entry), self.line_to("Z-1"), begin.replace('@', &points.next().unwrap())];
        let lines = points.map(|point| self.line_to(&point));
        self.program(first.into_iter().chain(lines).chain([end.replace('@', exit)]))
    }
}

fn polar(radius: f64, angle: f64) -> String {
    format!("X{:.4} Y{:.4}", radius * angle.cos(), radius * angle.sin())
}

fn finishing(blocks: u32, wording: Wording) -> String {
    let mut height = "-2.000".to_owned();
    wording.program((0..blocks).map(support::finishing_block).map(|block| {
        match block.split_once(" Z").filter(|_| wording.extension == "pos") {
            // A Poselesta moves two axes in a block, and couples the third to them.
            Some((plane, z)) if std::mem::replace(&mut height, z.into()) != z => {
                format!("G99 {plane}\nZ{z}")
            }
            Some((plane, _)) => plane.into(),
            None => wording.line_to(&block),
        }
    }))
}

/// A disc with a wavy rim, cut from outside.
fn contour(elements: u32, wording: Wording) -> String {
    let point = |count: u32| {
        let angle = -TAU * f64::from(count) / f64::from(elements);
        polar(1000.0 + 10.0 * (50.0 * angle).cos(), angle)
    };
    wording.compensated(["X1010 Y40", "X1020 Y-40"], (0..=elements).map(point))
}

/// Elements of a millimetre, of which the search for gouges keeps every one, in twenty turns.
fn spiral(elements: u32, wording: Wording) -> String {
    let point = |angle: &mut f64, _| {
        let (here, radius) = (*angle, 1490.0 + 10.0 * *angle / TAU);
        *angle -= radius.recip();
        Some(polar(radius, here))
    };
    wording.compensated(["X1500 Y40", "X0 Y0"], (0..=elements).scan(0.0, point))
}

/// Arcs that turn right and left by turns, around a circle.
fn waves(elements: u32, wording: Wording, arcs: [&str; 2]) -> String {
    let arc =
        |count: u32| arcs[count as usize % 2].replace('@', &polar(100.0, f64::from(count) / 200.0));
    wording.program(std::iter::once(wording.line_to("X100 Y0")).chain((1..=elements).map(arc)))
}

/// The median time, and the peak memory in MB.
fn measure(command: &mut Command, runs: usize) -> Option<(Duration, f64)> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut run = || {
        let start = Instant::now();
        let usage = command.spawn().ok()?.wait4().ok()?;
        assert!(usage.status.success(), "{command:?} fails");
        Some((start.elapsed(), usage.rusage.maxrss as f64 / 1e6))
    };
    let mut results = (0..runs).map(|_| run()).collect::<Option<Vec<_>>>()?;
    results.sort_by_key(|&(time, _)| time);
    Some(results[runs / 2])
}

fn compare(name: &str, text: impl FnOnce() -> String) {
    if !support::is_wanted(name) {
        return;
    }
    // A child's peak memory counts from that of its parent, so the text is gone before any starts.
    let home = Home::new().with("tools.tbl", "T1 P1 D0.15748\n").with(name, &text());
    let size = std::fs::metadata(home.path().join(name)).unwrap().len() as f64 / 1e6;
    std::fs::write("/proc/self/clear_refs", "5").unwrap();
    println!("{name}, {size:.1} MB");
    let mut rs274 = Command::new("rs274");
    rs274.args(["-g", "-t", "tools.tbl", name]).current_dir(home.path());
    let peer = name.ends_with(".nc").then(|| measure(&mut rs274, RUNS_OF_PEER)).flatten();
    peer.inspect(|(time, memory)| {
        println!("  rs274  {:6.3} s {memory:5.1} MB", time.as_secs_f64())
    });
    for verb in ["trace", "check", "run --yes --speed max"] {
        let (time, memory) =
            measure(&mut home.command(&format!("{verb} {name} --tool 1=4")), RUNS).unwrap();
        let ratio =
            peer.map(|(theirs, _)| format!("  {:.1} times as fast", theirs.div_duration_f64(time)));
        println!(
            "  {:6} {:6.3} s {memory:5.1} MB{}",
            verb.split(' ').next().unwrap(),
            time.as_secs_f64(),
            ratio.unwrap_or_default()
        );
    }
}

fn main() {
    // The small ones come first, while this process is small too.
    let name = |case, wording: Wording| format!("{case}.{}", wording.extension);
    for wording in DIALECTS {
        if let Some(helix) = wording.helix {
            let helix = helix.replace('@', "200000");
            compare(&name("parametric", wording), || wording.program(std::iter::once(helix)));
        }
    }
    for wording in DIALECTS {
        compare(&name("contour", wording), || contour(200_000, wording));
    }
    for wording in DIALECTS {
        if let Some(arcs) = wording.arcs {
            compare(&name("waves", wording), || waves(200_000, wording, arcs));
        }
    }
    compare("spiral.nc", || spiral(200_000, DIALECTS[0]));
    compare("tenth.nc", || finishing(100_000, DIALECTS[0]));
    for wording in DIALECTS {
        compare(&name("finishing", wording), || finishing(1_000_000, wording));
    }
}
