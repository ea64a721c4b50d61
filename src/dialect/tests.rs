//! What holds for every dialect.

use proptest::prelude::*;

use super::{Batch, Batches, Dialect, Start};
use crate::Program;
use crate::geometry::Length;
use crate::source::{ProgramText, Sources};
use crate::store::decode;
use crate::testing::{each, findings, program, seeded, start};
use crate::toolpath::Action;

/// Its first blocks, and blocks that change how a bare line runs.
#[rustfmt::skip]
const MODES: [(Dialect, &str, &[&str]); 7] = [
    (Dialect::Poselesta, "T1 S500 M03 X0 Y0 F99",
        &["G00 X1", "G01", "G61", "G02 X0 Y0 I5 J0", "G41", "G40", "G91 X2", "G18", "G19", "G17", "G81 X0 Z-3", "G80", "T2", "F0", "G58", "G59", "G54 X5", "G73", "G72", "G65", "G26 X9 J1"]),
    (Dialect::Iso, "T1 M6 | G1 X0 Y0 Z0 F99 S500 M3",
        &["G0", "G1", "G41", "G40", "G91", "G90", "G20", "G93 F2", "G95 F0.1", "G64 P0.1", "G61", "G81 Z-3 R1", "G80", "G68 X0 Y0 R30", "G92 X5", "T2 M6", "G49", "G43 H2", "G18", "G38.2 Z-9", "G33 Z-9 K1"]),
    (Dialect::Klartext, "BEGIN PGM A MM | TOOL CALL 1 Z S500 | L X0 Y0 Z0 F99 M3",
        &["L X9 RL", "L R0", "RND R1", "CHF 1", "L F50", "L Z9 FMAX", "TOOL CALL 2 Z", "CYCL DEF 32.1 T0.1", "CYCL DEF 10.1 ROT30", "CYCL DEF 200 Q200=1 Q201=-6 Q206=80 Q202=3 Q210=0 Q203=0 Q204=9 | L M89", "FL X9 Y9 RX7", "CT X30 Y30", "DEP LT LEN5", "CYCL DEF 11.1 SCL2"]),
    (Dialect::TncIso, "%A G71 | T1 G17 S500 | G01 X0 Y0 Z0 F99 M3", &["G41 X9", "G40", "G25 R1", "G91", "G90", "G00", "G01", "I0 J0 | G06 X7 Y7", "G11 R5 H5", "G18"]),
    (Dialect::Maho, "%PM | N9001 | T1 M66 | G1 X0 Y0 Z0 F99 S500 M3",
        &["G0", "G1", "G41", "G40", "G43", "G44", "G91", "G90", "G70", "G28", "G95 F0.1", "G81 Y2 Z-3 | G79 X1 Y1 Z0", "G79 X5", "G14 N1=7 J2", "G18", "G92 X5", "T2 M66"]),
    (Dialect::Sinumerik, "T1 M6 | G1 X0 Y0 Z0 F99 S500 M3",
        &["G0", "G1", "G41", "G40", "G91", "G90", "G70", "G64", "G642", "G451", "G93 F2", "G95 F0.1", "RNDM=1", "RNDM=0", "X9 RND=1", "DIAMON", "MCALL CYCLE81(5,0,1,-2)", "MCALL", "T2 M6", "D0", "ROT RPL=30", "ANG=20", "G33 Z-9 K1", "CT X30 Y30"]),
    (Dialect::Schleicher, "%1 | T1 S500 M3 G1 X0 Y0 Z0 F99",
        &["G0", "G1", "G10", "G25", "G26", "G41", "G43", "G40", "G46", "G64", "G70", "G91", "G90", "G93 F50", "G95 F0.1", "X9 RA1", "X9 RD1", "$26 Z", "$25 Z", "$31 X Y", "$37", "$38 Z", "RFX500", "T2"]),
];

proptest! {
    #![proptest_config(seeded(2000))]

    /// A tab sends a line the long way.
    #[test]
    fn a_bare_line_runs_as_it_does_the_long_way(which in 0..MODES.len(), has_comments: bool, rows in prop::collection::vec((0..60usize, "(X[+-]?[0-9]0?(\\.5)? ?)?(Y-?[0-9]0? )?(Z[0-2])?", "( F([5-9]|50\\.5|[1-3]00|[4-9]0|0|10000))?|", 0..8usize), 3..14)) {
        let (dialect, first, modes) = MODES[which];
        let (head, comment) = match dialect {
            Dialect::Klartext => ("7 L ", ";X1"),
            Dialect::TncIso | Dialect::Sinumerik => ("N7 ", ";X1"),
            _ => ("", "(X1)"),
        };
        let steps = |comment: &str| {
            let bare = |words: &str, feed: &str, repeated: usize| {
                let (motion, side) = match dialect {
                    Dialect::Klartext => ("", [" R0", " R0", " RL"].get(repeated).copied().unwrap_or_default()),
                    _ => (["G1 ", "G01 "].get(repeated).copied().unwrap_or_default(), ""),
                };
                match words.split_once('Z').filter(|(plane, _)| dialect == Dialect::Poselesta && !plane.is_empty()) {
                    Some((plane, depth)) => format!("{motion}G99 {}{feed}{comment} | Z{depth}", plane.trim_end()),
                    None => format!("{head}{motion}{}{side}{feed}{comment}", if words.is_empty() { "X3" } else { words.trim_end() }),
                }
            };
            let row = |(choice, words, feed, repeated): &(usize, String, String, usize)| modes.get(*choice).map_or_else(|| bare(words, feed, *repeated), |&block| block.into());
            let end = if dialect == Dialect::Poselesta { " | M02" } else { "" };
            let blocks = format!("{first} | {}{end}", rows.iter().map(row).collect::<Vec<_>>().join(" | "));
            let interpreter = program(dialect, &blocks).interpreter(&start(&[])).ok()?;
            let steps: Vec<_> = interpreter.map(|step| step.map_err(|fault| fault.origin)).collect();
            // Before a fault, the short way may have let one more move go.
            Some(steps.last().cloned().filter(Result::is_err).map_or(steps, |fault| vec![fault]))
        };
        prop_assert_eq!(steps(&if has_comments { format!(" {comment}") } else { String::new() }), steps(&format!("\t{comment}")));
    }
}

#[test]
fn batches_hold_the_steps_that_a_run_pulls_one_by_one() {
    let wave = "o1 repeat [1500] | #1=[#1+1] | X[#1/10] Y[COS[#1]-1] | o1 endrepeat";
    let blocks = format!(
        "T1 M6 M3 S900 G1 F99 X-9 | G41 X0 | {wave} | G40 Y9 | G83 Z-9 R1 Q0.01 | X5 M8 | G1 X0 | {wave} | G2 X9"
    );
    for (fit, pulled_before, tells_blocks) in
        [(None, 0, true), (None, 7, false), (Some(0.01), 7, true)]
    {
        let mut start = start(&[]);
        std::sync::Arc::make_mut(&mut start.catalogs).fit = fit.map(Length::from_mm);
        let mut interpreter = program(Dialect::Iso, &blocks).interpreter(&start).unwrap();
        interpreter.by_ref().take(pulled_before).for_each(drop);
        let is_told = |action: &Action| tells_blocks || *action != Action::Block;
        let wanted: Vec<_> = interpreter
            .clone()
            .filter(|step| step.as_ref().map_or(true, |step| is_told(&step.action)))
            .collect();

        let (mut batches, mut batch, mut found) =
            (Batches::new(interpreter), Batch::default(), Vec::new());
        if tells_blocks {
            batches = batches.with_blocks();
        }
        batches.read_ahead();
        while batch.end.is_none() {
            batches.refill(&mut batch);
            found.extend(batch.steps.iter().filter(|step| is_told(&step.action)).cloned().map(Ok));
        }
        found.extend(batch.end.unwrap().fault.map(Err));

        assert!(wanted.len() > 5000 && wanted.last().unwrap().is_err());
        assert!(found == wanted, "{fit:?}");
    }
}

#[test]
fn a_program_that_does_not_end_is_reported() {
    let name = |found: String| found.split(" at ").next().unwrap().to_owned();
    for (dialect, blocks, expected) in [
        (Dialect::Iso, "o1 while [1] | o1 endwhile", "Idle"),
        (Dialect::Iso, "G0 X1 | X2 | M99", "Busy"),
        (Dialect::Iso, "G91 G83 X0.001 Z-900 R0 Q0.1 L9999 F99 S99 M3", "Busy"),
        (Dialect::Klartext, "BEGIN PGM A MM | LBL 1 | FN 9: IF +1 EQU +1 GOTO LBL 1", "Idle"),
        (Dialect::Sinumerik, "LOOP | G0 X1 | X2 | ENDLOOP", "Busy"),
        (Dialect::Maho, "%PM | N9001 | N1 E1=1 | N2 G29 E1 N=1 K0", "Idle"),
        (Dialect::Schleicher, "N1 G0 X1 | N2 X2 BN1-", "Busy"),
    ] {
        let program = program(dialect, blocks);
        assert_eq!(name(findings(&program, &start(&[]))), expected, "{blocks}");
        let attended = name(findings(&program, &Start { may_loop: true, ..start(&[]) }));
        assert_eq!(attended, expected.replace("Busy", "Unchecked"), "{blocks}");
    }
}

#[test]
fn a_loop_is_given_up_sooner_for_the_comments_in_it() {
    let moves_with = |comments: usize| {
        let blocks = format!("G0 X1 | {} X2 | M99", "(note) | ".repeat(comments));
        program(Dialect::Iso, &blocks).interpreter(&start(&[])).unwrap().count()
    };
    assert!(moves_with(1000) < moves_with(0) / 10);
}

#[test]
fn a_cause_outside_the_language_is_named() {
    let found = |dialect, bytes: &[u8]| {
        let sources = Sources::alone(ProgramText::new("", decode(bytes.into())).into());
        findings(&Program { dialect, sources }, &start(&[]))
    };
    let mut tape: Vec<u8> = "G0 X1 Y2\n"
        .repeat(9)
        .bytes()
        .map(|byte| byte + 128 * (byte.count_ones() % 2) as u8)
        .collect();
    tape[21] ^= 1;
    for dialect in Dialect::ALL {
        assert_eq!(found(dialect, &tape), "Parity at 3");
        assert_eq!(found(dialect, b"{\\rtf1 G0 X1}"), "Document at 1");
        assert_eq!(found(dialect, b"\r\n\x1a"), "Empty at 1");
        assert_eq!(found(dialect, format!("\n{}", "X".repeat(70_000)).as_bytes()), "LongLine at 2");
    }
    assert_eq!(found(Dialect::Poselesta, b"0 BEGIN PGM A MM"), "OtherDialect at 1");
    for (dialect, first) in [
        (Dialect::Klartext, "BEGIN PGM A MM\nL "),
        (Dialect::TncIso, "%A G71\nG00 "),
        (Dialect::Maho, "N9001\n"),
        (Dialect::Sinumerik, "G0\n"),
        (Dialect::Schleicher, "G0\n"),
    ] {
        let cases = [
            ("X1O", "LetterForZero at 2"),
            ("X1 YO", "LetterForZero at 2"),
            ("MO3", "LetterForZero at 2"),
            ("X1\x1b", "Invisible at 2"),
        ];
        each(&cases, |words| found(dialect, format!("{first}{words}").as_bytes()));
    }
}

#[test]
fn no_coordinate_is_huge_or_no_number() {
    for (dialect, blocks, expected) in [
        (Dialect::Schleicher, "G1 X9 F99 S9 M3 | X9 RD1 | X3 | M30", "NoNextElement at 2"),
        (Dialect::Iso, "S99999 M3 | G95 F99999999 | G1 X1 | M30", "NoPath at 3"),
    ] {
        let fault = program(dialect, blocks)
            .trace(&crate::Setup::default(), std::io::sink())
            .unwrap()
            .pop()
            .unwrap();
        assert_eq!(
            format!(
                "{} at {}",
                fault.message().id().rsplit('.').next().unwrap(),
                fault.line().unwrap()
            ),
            expected
        );
    }
}
