//! What the first rows of a table look like to a person.

use super::sample::Sample;

/// What people call columns.
const TITLES: &str = "a age amount arg author b category child city class code col column company country course date \
    department description dest destination dst email employee end field firstname from id item key label lastname \
    location manager name node number object origin owner parent person place predicate price product role source src \
    start status student subject surname target time title to town type user value var weight what where who x y year z \
    adresse alter apellido betrag ciudad datum fecha land nachname nom nombre ort pays prénom preis stadt ville vorname";

/// What people call a row that sums up the others.
const TOTALS: [&str; 7] = ["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal"];

/// Whether a row has a word for a sum, and then only numbers and empty cells.
pub(super) fn looks_like_total<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
    let is_total = |word: &str| TOTALS.iter().any(|total| total.eq_ignore_ascii_case(word.trim_end_matches(':')));
    cells.next().is_some_and(is_total) && cells.peek().is_some() && cells.all(|cell| look(cell) == Look::Number)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Number,
    WithDigits,
    Capitalised,
    Other,
}

fn look(cell: &str) -> Look {
    match cell.contains(|c: char| c.is_ascii_digit()) {
        true if cell.contains(char::is_alphabetic) => Look::WithDigits,
        true => Look::Number,
        false if cell.starts_with(char::is_uppercase) => Look::Capitalised,
        false => Look::Other,
    }
}

fn is_title(cell: &str) -> bool {
    let word = cell.rsplit(['_', ' ']).find(|word| word.contains(char::is_alphabetic)).unwrap_or_default();
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbered = ["arg", "col", "column", "field"].iter().any(|title| title.eq_ignore_ascii_case(stem));
    numbered || (stem == word && word.len() < 12 && TITLES.split(' ').any(|title| title.eq_ignore_ascii_case(word)))
}

impl Sample<'_> {
    /// The cells below the row `first`, in one column.
    fn below(&self, first: usize, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().skip(first + 1).filter_map(move |(_, cells)| cells.get(column).copied())
    }

    /// Whether this row holds words for columns, or is unlike the rows below it.
    pub(super) fn looks_like_header(&self, row: usize) -> bool {
        let Some((_, cells)) = self.rows.get(row) else { return false };
        let columns = || cells.iter().copied().enumerate();
        if columns().any(|(column, cell)| {
            cell.is_empty() || look(cell) == Look::Number || self.below(row, column).any(|other| other == cell)
        }) {
            return false;
        }
        let below = self.rows.len() - row - 1;
        let all_below = |column, test: &dyn Fn(Look) -> bool| self.below(row, column).map(look).all(test);
        let above_digits = columns().filter(|&(_, cell)| look(cell) != Look::WithDigits).any(|(column, _)| {
            (below >= 1 && all_below(column, &|look| look == Look::Number))
                || (below >= 3 && all_below(column, &|look| matches!(look, Look::Number | Look::WithDigits)))
        });
        let unlike = below >= 2 && cells.len() >= 2;
        let unlike = unlike && columns().all(|(column, cell)| all_below(column, &|other| other != look(cell)));
        // `a,b` above `b,c` is data, and `x,y` above `ann,bob` is not.
        let titled = |&(column, cell): &(usize, &str)| {
            is_title(cell) && (cell.len() > 1 || (below > 0 && self.below(row, column).all(|other| other.len() > 2)))
        };
        above_digits || unlike || 2 * columns().filter(titled).count() >= cells.len()
    }

    /// Whether only the first cell of the first row has text, as in a title that a spreadsheet padded, and no row
    /// below is like that.
    pub(super) fn starts_with_lone_cell(&self) -> bool {
        let mut lone =
            self.rows.iter().map(|(_, cells)| cells.len() > 1 && cells[1..].iter().all(|cell| cell.is_empty()));
        self.rows.len() > 1 && lone.next() == Some(true) && !lone.any(|lone| lone)
    }

    /// The first row, from 0, that has a cell with a space at an end.
    pub(super) fn first_padded(&self) -> Option<usize> {
        self.rows.iter().position(|(_, cells)| cells.iter().any(|cell| cell.trim() != *cell))
    }
}
