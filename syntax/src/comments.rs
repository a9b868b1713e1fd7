use crate::words::is_blank;
use crate::{Declaration, Span};

/// One comment can document many names, so the copies are capped.
const ALL_DOCS_BYTES: usize = 16 << 20;

struct Comment {
    span: Span,
    line_start: usize,
    alone_on_line: bool,
    /// Where the text of the next line starts.
    below: usize,
}

/// Gives each declaration the comments right above it, or above its statement, and the one at the end of its line.
pub(crate) fn document<'a>(text: &str, comments: &[Span], declarations: impl Iterator<Item = &'a mut Declaration>) {
    if comments.is_empty() {
        return;
    }
    let comments: Vec<Comment> = comments.iter().map(|&span| locate(text, span)).collect();
    let mut spent = 0;
    for declaration in declarations {
        let own = above(&comments, declaration.span.start);
        let above = if own.is_empty() { above(&comments, declaration.statement.start) } else { own };
        let last = declaration.sides.map_or(declaration.span, |_| declaration.statement);
        let beside = beside(&comments, declaration.span.end).or_else(|| beside(&comments, last.end));
        let lines = above.iter().chain(beside).map(|comment| text[comment.span.range()].trim_start_matches('#'));
        let doc = lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect::<Vec<_>>().join("\n");
        spent += above.iter().chain(beside).map(|comment| comment.span.range().len()).sum::<usize>();
        if spent > ALL_DOCS_BYTES {
            return;
        }
        if !doc.trim().is_empty() {
            declaration.doc = Some(declaration.doc.take().map_or(doc.clone(), |label| format!("{label}\n{doc}")));
        }
    }
}

fn locate(text: &str, span: Span) -> Comment {
    let line_start = text[..span.start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let rest = &text[span.end..];
    let next_line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\n', '\r'])).unwrap_or(rest);
    let below = text.len() - next_line.trim_start_matches(|c| is_blank(c) && c != '\n' && c != '\r').len();
    Comment { span, line_start, alone_on_line: text[line_start..span.start].chars().all(is_blank), below }
}

fn above(comments: &[Comment], mut start: usize) -> &[Comment] {
    let end = comments.partition_point(|comment| comment.span.start < start);
    let touches = |comment: &&Comment| {
        comment.alone_on_line && comment.below == std::mem::replace(&mut start, comment.span.start)
    };
    &comments[end - comments[..end].iter().rev().take_while(touches).count()..end]
}

fn beside(comments: &[Comment], end: usize) -> Option<&Comment> {
    let next = comments.partition_point(|comment| comment.span.start < end);
    comments.get(next).filter(|comment| comment.line_start < end)
}
