//! The real terminal: raw mode, the keyboard's thread, and the loop that draws.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event, KeyEventKind};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use super::key::Key;
use super::{Keymap, Panel, Theme};
use crate::control::{Command, Connection, Link};
use crate::diagnostic::Diagnostic;
use crate::message::messages;

const FRAME: Duration = Duration::from_millis(50);

messages! {
    enum TerminalFault {
        NotATerminal => "The panel needs a terminal", "Over SSH, use ssh -t. Without a screen, use: ncpanel run FILE";
        Failed { cause: String } => "The terminal has failed: {cause}";
    }
}

/// An event, and how many NC stops had been read before it.
struct Input {
    event: Event,
    stops_before: usize,
}

/// Shows the panel until the operator quits, or the terminal goes away.
pub(crate) fn operate(link: Connection, keymap: Keymap, theme: Theme) -> Result<(), Diagnostic> {
    if !(io::stdin().is_terminal() && io::stdout().is_terminal()) {
        return Err(TerminalFault::NotATerminal.into());
    }
    let mut panel = Panel::new(Box::new(link.clone()), keymap, theme);
    let stops = Arc::new(AtomicUsize::new(0));
    let outcome = FullScreen::enter().and_then(|_screen| {
        let (sender, inputs) = mpsc::channel();
        let counter = stops.clone();
        std::thread::spawn(move || read_keyboard(link, &sender, &counter));
        converse(&mut panel, &inputs, &stops)
    });
    Ok(outcome.map_err(|error| TerminalFault::Failed { cause: error.to_string() })?)
}

/// NC stop goes to the control from here, so it works while the screen is stuck.
fn read_keyboard(mut link: Connection, inputs: &Sender<Input>, stops: &AtomicUsize) {
    while let Ok(event) = event::read() {
        if event.as_key_press_event().map(Key::from) == Some(Key::STOP) {
            stops.fetch_add(1, Ordering::SeqCst);
            // The key goes to the panel too, which tells of a failure.
            let _ = link.send(Command::NcStop);
        }
        if inputs.send(Input { event, stops_before: stops.load(Ordering::SeqCst) }).is_err() {
            return;
        }
    }
}

fn converse(panel: &mut Panel, inputs: &Receiver<Input>, stops: &AtomicUsize) -> io::Result<()> {
    let is_told_to_end = Arc::new(AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        signal_hook::flag::register(signal, is_told_to_end.clone())?;
    }
    // Dropping it would print to a terminal that may be dead, and panic.
    let mut terminal = ManuallyDrop::new(Terminal::new(CrosstermBackend::new(io::stdout()))?);
    let mut is_stale = true;
    while !panel.has_quit && !is_told_to_end.load(Ordering::Relaxed) && FullScreen::is_on() {
        if panel.refresh() || is_stale {
            terminal.draw(|frame| panel.draw(frame))?;
        }
        let first = match inputs.recv_timeout(FRAME) {
            Ok(input) => Some(input),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        is_stale = first.is_some();
        for Input { event, stops_before } in first.into_iter().chain(inputs.try_iter()) {
            panel.refresh();
            match event {
                _ if panel.has_quit => break,
                Event::Key(key) if key.kind != KeyEventKind::Release => {
                    let is_overtaken = stops_before < stops.load(Ordering::SeqCst);
                    let action = panel.action_of(key.into());
                    if !(is_overtaken && action.is_some_and(|action| action.starts_motion())) {
                        panel.press(key.into());
                    }
                }
                Event::Paste(text) => panel.paste(&text),
                _ => {}
            }
        }
    }
    Ok(())
}

/// Raw mode and the alternate screen, until it is dropped or any thread panics.
struct FullScreen;

static IS_FULL_SCREEN: AtomicBool = AtomicBool::new(false);

impl FullScreen {
    fn enter() -> io::Result<Self> {
        // The message of a panic would vanish with the alternate screen, so that goes first.
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            Self::leave();
            report_panic(panic);
        }));
        IS_FULL_SCREEN.store(true, Ordering::SeqCst);
        let screen = Self;
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        Ok(screen)
    }

    fn is_on() -> bool {
        IS_FULL_SCREEN.load(Ordering::SeqCst)
    }

    /// A terminal that fails here is gone, and needs no restoring.
    fn leave() {
        if IS_FULL_SCREEN.swap(false, Ordering::SeqCst) {
            let _ = terminal::disable_raw_mode();
            let _ =
                execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
        }
    }
}

impl Drop for FullScreen {
    fn drop(&mut self) {
        Self::leave();
    }
}

#[cfg(test)]
#[path = "../../tests/support/screen.rs"]
#[allow(dead_code, reason = "the tests in tests/ use the rest")]
mod screen;

#[cfg(test)]
mod tests {
    use super::*;

    const IS_CHILD: &str = "NCPANEL_TEST_PANICS";

    /// Nothing that the panel can be given makes it panic, so this test runs itself a second time.
    #[test]
    fn a_panic_on_any_thread_is_told_on_the_restored_terminal() {
        if std::env::var_os(IS_CHILD).is_some() {
            std::mem::forget(FullScreen::enter().unwrap());
            std::thread::spawn(|| panic!("a deliberate panic")).join().unwrap_err();
            return;
        }
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command.args(["a_panic_on_any_thread", "--nocapture"]);
        let mut screen =
            screen::Screen::start(command.env(IS_CHILD, "1").env("RUST_BACKTRACE", "0"));
        screen.ends();
        assert!(screen.text().contains("a deliberate panic"));
    }
}
