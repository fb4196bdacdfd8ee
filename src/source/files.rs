//! The files of one run, and spans in them.

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, start: usize, end: usize) -> Span {
        Span { file, start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a file. Its line ends become `\n`, which changes no line or column.
    pub fn add(&mut self, name: impl Into<String>, text: &str) -> FileId {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let later_lines = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        self.files.push(File { name: name.into(), text, line_starts });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].name
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].text
    }

    pub fn snippet(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The whole lines that `span` touches.
    pub fn lines_around(&self, span: Span) -> &str {
        let File { text, line_starts, .. } = &self.files[span.file.0 as usize];
        let following = |offset| line_starts.partition_point(|&start| start <= offset);
        let end =
            line_starts.get(following(span.end)).map_or(text.len(), |&next| next as usize - 1);
        &text[line_starts[following(span.start) - 1] as usize..end]
    }

    /// The line and the column, in characters, of a byte offset. Both count from 1.
    pub fn line_and_column(&self, file: FileId, offset: u32) -> (usize, usize) {
        let file = &self.files[file.0 as usize];
        let line = file.line_starts.partition_point(|&start| start <= offset);
        let before = &file.text[file.line_starts[line - 1] as usize..offset as usize];
        (line, before.chars().count() + 1)
    }

    /// `FILE:LINE:COLUMN` of the span's start.
    pub fn location(&self, span: Span) -> String {
        let (line, column) = self.line_and_column(span.file, span.start);
        format!("{}:{line}:{column}", self.name(span.file))
    }
}
