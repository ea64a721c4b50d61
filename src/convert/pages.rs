//! Lays plain blocks out as one program, or as several where a control's memory is small.

use super::Wish;
use super::deeds::{Deeds, Outputs};
use super::fault::{ConvertFault, Loss};
use super::shaping::Shaper;
use crate::catalog::Catalogs;
use crate::dialect::{Page, Plain};
use crate::geometry::Axis;
use crate::source::{Fault, Origin};
use crate::store::PART_MARK;

/// What a called program needs to switch on again, and to end.
const SPARE_BLOCKS: usize = 8;
const MOST_PARTS: usize = 49;

pub(super) struct Written {
    pub file_name: String,
    pub text: String,
    /// For each row, the how-manieth deed it comes from, if any.
    pub deeds: Vec<Option<u32>>,
}

struct Entry {
    deed: u32,
    origin: Origin,
    plain: Plain,
    outputs: Outputs,
    /// How many rows there are up to its end.
    rows: usize,
}

struct Sheet<'a> {
    wish: &'a Wish,
    name: String,
    page: Page<'a>,
    deeds: Vec<Option<u32>>,
}

impl<'a> Sheet<'a> {
    fn begin(wish: &'a Wish, name: &str, catalogs: &'a Catalogs) -> Result<Self, Fault> {
        // Every control takes such a name.
        let name: String = name
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .take(16)
            .collect();
        let mut sheet = Self {
            wish,
            name: name.clone(),
            page: Page::new(wish.dialect.language().writer(), catalogs),
            deeds: Vec::new(),
        };
        sheet.add(&Plain::Begin { name }, None, Origin::FIRST).map(|()| sheet)
    }

    fn add(&mut self, plain: &Plain, deed: Option<u32>, origin: Origin) -> Result<(), Fault> {
        let dialect = self.wish.dialect;
        let refuse = |cause| Fault::new(origin, ConvertFault::Refused { dialect, cause });
        (dialect.language().writer().write)(plain, &mut self.page)
            .map_err(|cause| refuse(cause.into()))?;
        self.deeds.resize(self.page.rows, deed);
        Ok(())
    }

    fn end(mut self) -> Result<Written, Fault> {
        self.add(&Plain::End { name: self.name.clone() }, None, Origin::FIRST)?;
        Ok(Written {
            file_name: format!("{}.{}", self.name, self.wish.dialect.extension()),
            text: self.page.text,
            deeds: self.deeds,
        })
    }
}

/// The main program comes first. Returns what is doubtful about the layout, too.
pub(super) fn write(
    deeds: &mut Deeds,
    catalogs: &Catalogs,
    wish: &Wish,
) -> Result<(Vec<Written>, Vec<Fault>), Fault> {
    let (most, mut shaper) =
        (wish.dialect.language().writer().most_blocks, Shaper::new(wish.dialect, catalogs));
    let (mut sheet, mut plains, mut entries) =
        (Sheet::begin(wish, &wish.name, catalogs)?, Vec::new(), Vec::new());
    for (number, deed) in (0..).zip(deeds) {
        let deed = deed?;
        shaper.shape(&deed, &mut plains).map_err(|fault| Fault::new(deed.origin, fault))?;
        for plain in plains.drain(..) {
            sheet.add(&plain, Some(number), deed.origin)?;
            entries.extend(most.map(|_| Entry {
                deed: number,
                origin: deed.origin,
                plain,
                outputs: deed.outputs,
                rows: sheet.page.rows,
            }));
        }
        if most.is_some_and(|most| sheet.page.rows > most * MOST_PARTS) {
            return Err(Fault::new(deed.origin, ConvertFault::TooLong { dialect: wish.dialect }));
        }
    }
    match most.filter(|&most| sheet.page.rows >= most) {
        Some(most) => split(&entries, most, catalogs, wish),
        None => Ok((vec![sheet.end()?], Vec::new())),
    }
}

/// The end of a called program switches all off, so each ends where the tool has just been lifted, if it can.
fn split(
    mut entries: &[Entry],
    most: usize,
    catalogs: &Catalogs,
    wish: &Wish,
) -> Result<(Vec<Written>, Vec<Fault>), Fault> {
    let (mut main, mut parts, mut doubts) =
        (Sheet::begin(wish, &wish.name, catalogs)?, Vec::new(), Vec::new());
    let (mut numbers, mut last) = (wish.free_numbers.iter(), None::<&Entry>);
    while let Some(first) = entries.first() {
        let room = entries
            .partition_point(|entry| {
                entry.rows - last.map_or(0, |last| last.rows) <= most - SPARE_BLOCKS
            })
            .max(1);
        let lifts = |entry: &Entry| matches!(entry.plain, Plain::Go(go) if go.feed.is_none() && go.movement.to[Axis::Z] > go.movement.from[Axis::Z]);
        let moves = |entry: &Entry| matches!(entry.plain, Plain::Go(_));
        let lifted = entries[..room].iter().rposition(lifts).filter(|&at| at >= room / 4);
        let count = match lifted.or_else(|| entries[..room].iter().rposition(moves)) {
            Some(at) if room < entries.len() => at + 1,
            _ => room,
        };
        if count < entries.len() && lifted.is_none() && entries[count - 1].outputs.spindle.is_some()
        {
            doubts.push(Fault::new(entries[count - 1].origin, Loss::SplitInCut));
        }
        let number = *numbers
            .next()
            .ok_or_else(|| Fault::new(first.origin, ConvertFault::NoParts { most }))?;
        main.add(&Plain::Call(number), None, first.origin)?;
        let mut part = Sheet::begin(wish, &format!("P{number}"), catalogs)?;
        for plain in
            last.iter().flat_map(|last| Shaper::restart(wish.dialect, catalogs, &last.outputs))
        {
            part.add(&plain, None, first.origin)?;
        }
        entries[..count]
            .iter()
            .try_for_each(|entry| part.add(&entry.plain, Some(entry.deed), entry.origin))?;
        let mut part = part.end()?;
        part.text.insert_str(
            0,
            &(wish.dialect.language().comment(&format!("{PART_MARK} {}", wish.name)) + "\n"),
        );
        part.deeds.insert(0, None);
        parts.push(part);
        (last, entries) = (entries.get(count - 1), &entries[count..]);
    }
    Ok((std::iter::once(main.end()?).chain(parts).collect(), doubts))
}
