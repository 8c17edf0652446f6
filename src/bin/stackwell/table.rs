//! Aligned columns, for rows that may never end.

use std::io::{self, Write};

/// The rows that are held back to size the columns. A later, wider cell widens its column from then on.
const SAMPLE: usize = 200;

pub struct Table<W> {
    out: W,
    widths: Vec<usize>,
    /// `None` once the sample is written.
    held: Option<Vec<Line>>,
}

enum Line {
    Cells(Vec<String>),
    Across(String),
}

impl<W: Write> Table<W> {
    pub fn new(out: W) -> Table<W> {
        Table { out, widths: Vec::new(), held: Some(Vec::new()) }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) -> io::Result<()> {
        let cells: Vec<_> = cells.into_iter().map(|cell| cell.to_string()).collect();
        self.widths.resize(self.widths.len().max(cells.len()), 0);
        for (width, cell) in self.widths.iter_mut().zip(&cells) {
            *width = cell.chars().count().max(*width);
        }
        self.add(Line::Cells(cells))
    }

    /// A line that ignores the columns.
    pub fn across(&mut self, text: String) -> io::Result<()> {
        self.add(Line::Across(text))
    }

    /// Writes what is held back.
    pub fn flush(&mut self) -> io::Result<()> {
        self.held.take().into_iter().flatten().try_for_each(|line| self.write(&line))?;
        self.out.flush()
    }

    fn add(&mut self, line: Line) -> io::Result<()> {
        let Some(held) = &mut self.held else { return self.write(&line) };
        held.push(line);
        if held.len() == SAMPLE { self.flush() } else { Ok(()) }
    }

    fn write(&mut self, line: &Line) -> io::Result<()> {
        match line {
            Line::Across(text) => writeln!(self.out, "{text}"),
            Line::Cells(cells) => {
                let padded = cells.iter().zip(&self.widths).map(|(cell, &width)| {
                    format!("{cell}{}", " ".repeat(width + 2 - cell.chars().count()))
                });
                writeln!(self.out, "{}", padded.collect::<String>().trim_end())
            }
        }
    }
}
