//! `ncpanel completions` and `ncpanel man`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{CommandLine, Failure};

pub(super) fn write_completions(shell: Shell) -> Result<(), Failure> {
    // The generator would panic at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "ncpanel", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// One page, with a section for each command.
pub(super) fn write_man_page() -> Result<(), Failure> {
    let (mut line, out) = (CommandLine::command().disable_help_subcommand(true), &mut io::stdout());
    line.build();
    let page = Man::new(line.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
    ] {
        section(&page, out)?;
    }
    for command in line.get_subcommands() {
        let (page, mut text) = (Man::new(command.clone()), Vec::new());
        for section in [
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
        ] {
            section(&page, &mut text)?;
        }
        writeln!(out, ".SH \"NCPANEL {}\"", command.get_name().to_uppercase())?;
        for row in String::from_utf8_lossy(&text).lines() {
            writeln!(out, "{}", if row.starts_with(".SH") { ".PP" } else { row })?;
        }
    }
    writeln!(out, ".SH NOTES\n.nf\n{}\n.fi", super::AFTER_HELP.replace('-', "\\-"))?;
    Ok(())
}
