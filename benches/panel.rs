//! What the panel costs a terminal and a computer, at 80 by 24. It needs Linux.
#![cfg(test)]

#[path = "../tests/support/mod.rs"]
mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use serialport::{SerialPort, TTYPort};
use support::Home;
use support::screen::Screen;

const START: &str = "\x12";
const SPAN: Duration = Duration::from_secs(10);
/// All three axes change all the time.
const PROGRAM: &str = "S3000 M3 G1 F1500\no1 repeat [500]\nG91 G3 I30 Z-5\no1 endrepeat\nM2\n";

fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |share: f64| {
        times[((times.len() - 1) as f64 * share).ceil() as usize].as_secs_f64() * 1000.0
    };
    println!(
        "{name}: median {:.2} ms, 99th percentile {:.2} ms, of {}",
        at(0.5),
        at(0.99),
        times.len()
    );
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn processor_time(process: u32) -> Duration {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).unwrap().flatten();
    let figures =
        threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("schedstat")));
    Duration::from_nanos(
        figures.map(|line| line.split(' ').next().unwrap().parse::<u64>().unwrap()).sum(),
    )
}

fn load(name: &str, home: &Home, screen: &mut Screen) {
    let processes = [screen.process(), home.control().unwrap()];
    let used = || processes.map(processor_time).into_iter().sum::<Duration>();
    let (bytes, time) = (screen.watch(Duration::from_secs(2)).bytes.len(), used());
    let rate = (screen.watch(SPAN).bytes.len() - bytes) as f64 / SPAN.as_secs_f64();
    println!(
        "{name}: {rate:.0} bytes/s, {:.3} % of a core",
        (used() - time).div_duration_f64(SPAN) * 100.0
    );
}

fn on_the_simulator() {
    let home = Home::new().with("a.nc", PROGRAM);
    let first_frame = |arguments| {
        let (start, mut screen) = (Instant::now(), Screen::start(&home.command(arguments)));
        screen.shows("P99");
        let time = start.elapsed();
        screen.keys("\x18").ends();
        time
    };
    report("first frame, with a sample", (0..50).map(|_| first_frame("")).collect());
    report("first frame, with 500 circles", (0..50).map(|_| first_frame("a.nc")).collect());
    let mut screen = Screen::start(&home.command("a.nc"));
    load("idle", &home, screen.shows("READY"));
    load("running", &home, screen.keys(START).shows("RUNNING"));
    let echo = |count: usize| {
        let (key, shown) = [("-", "× 90 %"), ("+", "× 100 %")][count % 2];
        screen.watch(Duration::from_millis(17));
        timed(|| _ = screen.keys(key).shows(shown))
    };
    report("key to echo, during a run", (0..500).map(echo).collect());
}

/// Stands between the panel and `ncpanel simulate`, and notes when each hold passes.
fn on_a_board() {
    let home = Home::new().with("a.nc", PROGRAM);
    let mut board = home.command("simulate").spawn().unwrap();
    let device = BufReader::new(board.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let ((near, far), (sender, holds)) = (TTYPort::pair().unwrap(), mpsc::channel());
    let board_end = serialport::new(device, 115_200).open_native().unwrap();
    for (from, to) in [(&near, &board_end), (&board_end, &near)] {
        let ([mut from, mut to], sender) =
            ([from, to].map(|port| port.try_clone_native().unwrap()), sender.clone());
        from.set_timeout(Duration::from_secs(60)).unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 256];
            while let Ok(count) = from.read(&mut bytes) {
                if bytes[..count].contains(&b'!') {
                    let _ = sender.send(Instant::now());
                }
                let _ = to.write_all(&bytes[..count]);
            }
        });
    }
    let mut screen = Screen::start(&home.command(&format!("a.nc --port {}", far.name().unwrap())));
    load("idle, with a board", &home, screen.shows("READY"));
    screen.keys(START).shows("not referenced, so").keys("\r");
    let stop = |_| {
        screen.keys(START).shows("RUNNING").watch(Duration::from_millis(150));
        holds.try_iter().for_each(drop);
        let pressed = Instant::now();
        screen.keys("\x03").shows("STOPPED");
        holds.recv().unwrap() - pressed
    };
    report("stop key to the serial port", (0..100).map(stop).collect());
    screen.keys("\x18\r").ends();
    board.kill().and_then(|()| board.wait()).unwrap();
}

/// A finishing pass of 24 MB.
fn with_a_million_lines() {
    let blocks: String =
        (0..1_000_000).map(|count| support::finishing_block(count) + "\n").collect();
    let home = Home::new();
    let mut screen = Screen::start(&home.command(""));
    screen.shows("READY").keys("5").shows("[PROGRAM]");
    std::fs::write(home.path().join("programs/big.nc"), format!("G1 F1000 S3000 M3\n{blocks}M2\n"))
        .unwrap();
    let open = |_| {
        screen.keys("\x0f1\r").shows("N1 G00").keys("\x0fbig").shows("Program: big");
        timed(|| _ = screen.keys("\r").shows("of 1000002"))
    };
    report("a million lines: opening", (0..20).map(open).collect());
    let insert = |count: usize| {
        screen.keys("x5").shows("New block: X5").watch(Duration::from_millis(100));
        timed(|| _ = screen.keys("\r").shows(&format!("of {}", 1_000_003 + count)))
    };
    report("a million lines: inserting a block", (0..100).map(insert).collect());
    let draw = |_| {
        screen.keys("5").shows("[PROGRAM]").watch(Duration::from_secs(2));
        timed(|| _ = screen.keys("6").shows("FINDING").lacks("drawing"))
    };
    report("a million lines: drawing in TEST", (0..10).map(draw).collect());
    // The scale changes with each step of the zoom, and each such frame draws all of the path anew.
    let zoom = |count: usize| {
        let (key, scale) = [(">", "├───────┤ 20 mm"), ("<", "├────┤ 20 mm")][count % 2];
        timed(|| _ = screen.keys(key).shows(scale))
    };
    report("a million lines: a frame of TEST", (0..100).map(zoom).collect());
    screen.keys("4").shows("[AUTO]");
    let search = |_| {
        screen.keys("L1000000").shows("Start at: L1000000");
        let time = timed(|| _ = screen.keys("\r").shows("Way into"));
        screen.keys("\x1bOS\r").shows("READY");
        time
    };
    report("a million lines: block search to the last", (0..20).map(search).collect());
}

fn main() {
    with_a_million_lines();
    on_the_simulator();
    on_a_board();
}
