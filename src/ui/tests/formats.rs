//! What users have stored must open in every later version. Never change a file in `tests/formats`.

use std::path::Path;

use super::*;
use crate::store::{ListedTool, read_tool_list};
use crate::transfer::{Presets, Setting};

fn copy(from: &Path, to: &Path, save: fn(&Path, String) -> Vec<u8>) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().flatten() {
        let (path, copied) = (entry.path(), to.join(entry.file_name()));
        match path.is_dir() {
            true => copy(&path, &copied, save),
            false => std::fs::write(copied, save(&path, std::fs::read_to_string(&path).unwrap()))
                .unwrap(),
        }
    }
}

fn as_notepad_saves_it(path: &Path, text: String) -> Vec<u8> {
    match path.extension().unwrap() == "json" {
        true => text.into(),
        false => format!("\u{feff}{}", text.replace('\n', "\r\n").replace(" = ", "\u{a0}=\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    }
}

#[test]
fn the_files_of_format_1_open_whole() {
    for save in [|_: &Path, text: String| text.into_bytes(), as_notepad_saves_it] {
        let home = TempDir::new().unwrap();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1"), home.path(), save);
        let store = Store::at(home.path());
        let (catalogs, state, settings) =
            (store.catalogs().unwrap(), store.state().unwrap().unwrap(), store.settings().unwrap());

        let number = 7.try_into().unwrap();
        let tool = catalogs.tools.get(number).unwrap();
        assert_eq!(
            (tool.name.as_str(), tool.radius().mm(), tool.reach().mm(), tool.flute_length.mm()),
            ("Fräser 8", 3.99, 41.4, 30.0)
        );
        let listed = read_tool_list(&home.path().join("tools.csv"), |number| ListedTool {
            number,
            tool: Default::default(),
            time_in_cut: Duration::ZERO,
        });
        assert_eq!(
            listed.unwrap().tools,
            [ListedTool { number, tool: tool.clone(), time_in_cut: state.times_in_cut[&number] }]
        );
        assert_eq!(
            (*catalogs.parameters.travel(Axis::X).end(), catalogs.mechanics.backlash),
            (400.0, 0.05)
        );
        assert_eq!(
            (
                state.offsets.datum[Axis::Z],
                state.offsets.shifts.total()[Axis::Y],
                state.measured[Axis::X]
            ),
            (-3.0, -4.5, Some(12.5))
        );
        assert_eq!(
            (settings.link, settings.schleicher.q130),
            (Some(("/dev/ttyUSB0".into(), 115_200)), 99_999_999)
        );
        assert_eq!(
            (store.handover().unwrap().broken_off, store.alarms().unwrap()[0].alarm.line()),
            (state.broken_off, Some(3))
        );
        assert_eq!(Presets::load(&store).unwrap().chosen.get(Setting::Baud), "1200");
        Keymap::load("shop", home.path()).and(Theme::load("shop", home.path())).unwrap();

        let mut desk = Desk::in_home(home);
        desk.press("2 Up").shows("G00 Z5").press("Esc Ctrl+O").enter("plate").press("6");
        assert_eq!(
            desk.panel.report().unwrap().blank.as_ref().unwrap().extent().max[Axis::Y],
            40.0
        );
    }
}
