//! The formatter. It keeps each line's words on their line, and sets the blanks between them.

use crate::{Code, Format, Problem, Span, petri, tina};

/// Lines further apart in width than this are not lined up.
const MOST_PADDING: usize = 16;

/// The text laid out in the standard way, with its comments. The problem is its first syntax error; other formats than `.petri` and Tina are refused.
pub fn format(text: &str, format: Format) -> Result<String, Problem> {
    match format {
        Format::Petri => petri::check_syntax(text).map(|()| render(petri::lines(text), text)),
        Format::Tina => tina::check_syntax(text).map(|()| render(tina::lines(text), text)),
        _ => Err(Problem::error(Code::Unsupported, Span::default(), "only .petri and Tina files are formatted")),
    }
}

#[derive(Default)]
pub(crate) struct Line<'a> {
    pub after_blank: bool,
    pub indent: usize,
    pub code: String,
    /// Where in `code` to pad, so that the rest lines up with the lines around it.
    pub column: Option<usize>,
    pub comment: Option<&'a str>,
}

/// How many lines end in the blanks between two tokens.
pub(crate) fn line_ends(gap: &str) -> usize {
    gap.matches(['\r', '\n']).count() - gap.matches("\r\n").count()
}

/// Ends lines as the last one of `source` ends.
pub(crate) fn render(mut lines: Vec<Line>, source: &str) -> String {
    let is_crlf = source.rfind('\n').is_some_and(|last| source[..last].ends_with('\r'));
    let line_end = if is_crlf { "\r\n" } else { "\n" };
    align(&mut lines, |line| line.column);
    align(&mut lines, |line| (line.comment.is_some() && !line.code.is_empty()).then_some(line.code.len()));
    let mut text = String::with_capacity(source.len());
    for line in lines {
        if line.after_blank && !text.is_empty() {
            text += line_end;
        }
        (0..line.indent).for_each(|_| text += "    ");
        text += &line.code;
        if let Some(comment) = line.comment {
            text += if line.code.is_empty() { "" } else { "  " };
            text += comment.trim_end();
        }
        text += line_end;
    }
    text
}

fn align(lines: &mut [Line], column: impl Fn(&Line) -> Option<usize>) {
    let width = |line: &Line| column(line).map(|column| line.code[..column].chars().count());
    let together =
        |a: &Line, b: &Line| !b.after_blank && a.indent == b.indent && column(a).is_some() && column(b).is_some();
    for run in lines.chunk_by_mut(together) {
        let narrowest = run.iter().filter_map(width).min().unwrap_or(0);
        let widest = run.iter().filter_map(width).filter(|&width| width <= narrowest + MOST_PADDING).max().unwrap_or(0);
        for line in run {
            if let Some((column, width)) = column(line).zip(width(line)) {
                line.code.insert_str(column, &" ".repeat(widest.saturating_sub(width)));
            }
        }
    }
}
