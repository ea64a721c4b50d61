//! An order to stop is repeated until a report confirms it.

use super::*;

fn cutting() -> Rig {
    let mut rig = Rig::new(&[]);
    rig.start(&format!("M3 S900 M8 | {}", staircase(200)));
    rig.pass(2.0);
    assert_eq!((rig.is_spindle_on(), rig.shows_spindle_on()), (true, Some(true)));
    rig
}

#[track_caller]
fn assert_all_is_off(rig: &Rig) {
    assert!(
        !rig.tap().cable.board.outputs().is_anything_on() && !rig.tap().cable.board.is_moving()
    );
    assert_eq!((rig.shows_spindle_on(), rig.reads()), (Some(false), rig.slides()));
}

#[test]
fn after_a_cut_of_any_length_the_spindle_is_stopped_and_meanwhile_it_is_unknown() {
    for seconds in [1.5, 2.0, 3.0, 3.7, 4.0, 5.0, 6.3, 7.0, 15.0, 90.0] {
        let mut rig = cutting();
        rig.tap().is_cut = true;
        rig.pass(seconds);
        assert_eq!((rig.is_spindle_on(), rig.shows_spindle_on()), (true, None));
        rig.tap().is_cut = false;
        rig.pass(1.0);
        assert!(!rig.is_spindle_on(), "{seconds}");
        rig.settle();
        assert_all_is_off(&rig);
        assert!(rig.alarm().contains("stopped answering") && rig.condition() != Condition::Lost);
    }
}

#[test]
fn a_port_that_comes_back_is_opened_and_the_board_stopped() {
    let mut rig = cutting();
    rig.tap().is_pulled = true;
    rig.pass(5.0);
    assert_eq!((rig.is_spindle_on(), rig.shows_spindle_on()), (true, None));
    rig.tap().is_pulled = false;
    rig.pass(2.0);
    assert_all_is_off(&rig);
    assert!(rig.condition() == Condition::Ready && !rig.control.snapshot().is_referenced);
}

#[test]
fn lost_holds_and_resets_are_sent_again_and_the_position_is_kept() {
    for (byte, count) in [("!", 2), ("\x18", 1), ("\x18", 3)] {
        let (mut rig, mut left) = (cutting(), count);
        rig.tap().on_lines = Box::new(move |text| {
            left -= i32::from(text == byte);
            if text == byte && left >= 0 { String::new() } else { text.into() }
        });
        rig.control.shut_down();
        rig.pass(1.5);
        assert_all_is_off(&rig);
        assert!(rig.condition() == Condition::Ready && rig.control.snapshot().is_referenced);
    }
}

#[test]
fn a_reset_that_is_lost_in_an_alarm_leaves_no_spindle_on() {
    let mut rig = cutting();
    rig.tap().on_lines = once("\x18", "");
    rig.tap().cable.board.raise_alarm(4);
    rig.pass(6.0);
    assert_all_is_off(&rig);
}

#[test]
fn spindle_off_is_sent_although_all_seems_off() {
    let mut rig = Rig::new(&[]);
    rig.control.switch_outputs_off().unwrap();
    rig.settle();
    assert_eq!(rig.lines(), "M5\nM9\nG4P0\n");
    rig.tap().is_cut = true;
    rig.pass(30.0);
    rig.tap().sent.clear();
    rig.control.switch_outputs_off().unwrap();
    assert_eq!(rig.lines(), "\x18");
}

#[test]
fn a_spindle_that_something_else_has_started_is_stopped() {
    let mut rig = Rig::new(&[]);
    rig.prepare("M3S500\n", 0.1);
    rig.pass(1.0);
    assert!(rig.alarm().contains("was not told to run it"));
    assert_all_is_off(&rig);
}

#[test]
fn the_speed_that_is_shown_is_the_boards() {
    let mut rig = Rig::new(&[(30, 1000.0)]);
    rig.start_confirmed("M3 S5000 | G4 P5");
    rig.pass(1.0);
    assert_eq!(rig.control.reported_outputs().unwrap().spindle_speed.0, 1000);
}
