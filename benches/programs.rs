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

/// Its name's end, its first lines, the start of a straight move, and its last lines.
const DIALECTS: [(&str, &str, &str, &str); 7] = [
    ("nc", "T1 M6\nS3000 M3 G1 F1000", "", "M2"),
    ("pos", "T1 S3000 M03 F1000\nZ-2", "", "M02"),
    ("h", "BEGIN PGM A MM\nTOOL CALL 1 Z S3000\nL F1000 M3", "L ", "END PGM A MM"),
    ("i", "%A G71 *\nT1 G17 S3000\nG01 F1000 M3", "", "N99999999 %A G71 *"),
    ("pm", "%PM\nN9001\nN1 T1 M66\nN2 G1 S3000 F1000 M3", "N3 ", "N4 M30"),
    ("mpf", "T1 M6\nS3000 M3 G64 G1 F1000", "", "M30"),
    ("xcx", "%1\nN1 T1 S3000 M3 G1 G64 F1000", "N2 ", "N3 M30"),
];

fn finishing(blocks: u32, (end, first, lead, last): (&str, &str, &str, &str)) -> String {
    let mut height = "-2.000".to_owned();
    let lines = (0..blocks).map(support::finishing_block).map(|block| {
        match block.split_once(" Z").filter(|_| end == "pos") {
            // A Poselesta moves two axes in a block, and couples the third to them.
            Some((plane, z)) if std::mem::replace(&mut height, z.into()) != z => {
                format!("G99 {plane}\nZ{z}\n")
            }
            Some((plane, _)) => format!("{plane}\n"),
            None => format!("{lead}{block}\n"),
        }
    });
    format!("{first}\n{}{last}\n", lines.collect::<String>())
}

/// A disc with a wavy rim, cut from outside.
fn contour(elements: u32) -> String {
    let point = |count: u32| {
        let angle = -TAU * f64::from(count) / f64::from(elements);
        let radius = 1000.0 + 10.0 * (50.0 * angle).cos();
        format!("X{:.4} Y{:.4}\n", radius * angle.cos(), radius * angle.sin())
    };
    let rim: String = (0..=elements).map(point).collect();
    format!("T1 M6\nS3000 M3 G1 F1000 X1010 Y40 Z-1\nG41 {rim}G40 X1020 Y-40\nM2\n")
}

/// Elements of a millimetre, of which the search for gouges keeps every one, in twenty turns.
fn spiral(elements: u32) -> String {
    let point = |angle: &mut f64, _| {
        let (here, radius) = (*angle, 1490.0 + 10.0 * *angle / TAU);
        *angle -= radius.recip();
        Some(format!("X{:.4} Y{:.4}\n", radius * here.cos(), radius * here.sin()))
    };
    let turns: String = (0..=elements).scan(0.0, point).collect();
    format!("T1 M6\nS3000 M3 G1 F1000 X1500 Y40 Z-1\nG41 {turns}G40 X0 Y0\nM2\n")
}

fn parametric(turns: u32) -> String {
    format!(
        "T1 M6\nS3000 M3 G1 F1000\n#1=0\no1 while [#1 LT {turns}]\nX[50*COS[#1]] Y[50*SIN[#1]] Z[-#1/100000]\n#1=[#1+1]\no1 endwhile\nM2\n"
    )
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
    compare("parametric.nc", || parametric(200_000));
    compare("contour.nc", || contour(200_000));
    compare("spiral.nc", || spiral(200_000));
    compare("tenth.nc", || finishing(100_000, DIALECTS[0]));
    for dialect in DIALECTS {
        compare(&format!("finishing.{}", dialect.0), || finishing(1_000_000, dialect));
    }
}
