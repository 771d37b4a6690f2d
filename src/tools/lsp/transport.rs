//! Messages in and out. The reader of `lsp-server` is not used, because it gives up at the first bad message and
//! allocates whatever length a header names.

use std::io::{self, BufRead, Read, Write};

use gen_lsp_types::{MessageType, ShowMessageParams};
use lsp_server::{ErrorCode, Message, Notification};
use serde::Serialize;
use serde_json::{Value, json};

/// Room for the largest script, with the escapes of JSON.
const MOST_BYTES: u64 = 64 << 20;
const LONGEST_HEADER: usize = 1024;

/// The answer to something that is not a message.
#[derive(Debug)]
pub struct Refusal {
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Refusal {
    fn unreadable(message: String) -> Self {
        Self { id: Value::Null, code: ErrorCode::ParseError, message }
    }

    pub fn send(self) {
        // A `Response` cannot have the null id that this may need.
        let error = json!({ "code": self.code as i32, "message": self.message });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        let mut output = io::stdout().lock();
        let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
    }
}

/// From any thread. An editor that has stopped listening also ends the input, so a failure needs no handling.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify(method: &str, parameters: impl Serialize) {
    send(Notification::new(method.to_owned(), parameters));
}

/// A line for the editor's log.
pub fn log(message: String) {
    notify("window/logMessage", ShowMessageParams { kind: MessageType::Warning, message });
}

/// `None` at the end of the input. Whatever stands before the next `Content-Length` is passed over.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Refusal>> {
    let mut length = None;
    let length = loop {
        let line = end_of_line(input)?;
        if let Some((_, number)) = line.to_ascii_lowercase().rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            break length;
        }
    };
    if length > MOST_BYTES {
        return Some(Err(Refusal::unreadable(format!("a message has at most {} MiB", MOST_BYTES >> 20))));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(parse(&String::from_utf8_lossy(&body)))
}

/// As much of the next line as could be a header.
fn end_of_line(input: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    while line.last() != Some(&b'\n') {
        line.drain(..line.len().saturating_sub(LONGEST_HEADER));
        input.take(LONGEST_HEADER as u64).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
    }
    Some(String::from_utf8_lossy(&line).into_owned())
}

fn parse(body: &str) -> Result<Message, Refusal> {
    let value: Value = serde_json::from_str(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(body)))
        .map_err(|error| Refusal::unreadable(format!("the message is not JSON: {error}")))?;
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let is_object = value.is_object();
    match serde_json::from_value(value) {
        // It is a request whose id does not fit, and it must not be left unanswered.
        Ok(Message::Notification(_)) if id.is_some() => {}
        Ok(message) if is_object => return Ok(message),
        _ => {}
    }
    let message = "the message is not a request, a response or a notification".to_owned();
    Err(Refusal { id: id.unwrap_or_default(), code: ErrorCode::InvalidRequest, message })
}

/// An editor that counts in UTF-16 can hold half of an emoji. To drop such an edit would leave the two sides with
/// different texts, so the half becomes U+FFFD, which is as long.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        mended += &rest[..backslash];
        rest = &rest[backslash..];
        let (kept, length) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&rest[..2 * ESCAPE], 2 * ESCAPE),
            (Some(0xD800..=0xDFFF), _) => ("\u{FFFD}", ESCAPE),
            _ if rest.starts_with(r"\\") => (r"\\", 2),
            _ => (r"\", 1),
        };
        mended += kept;
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_of_an_emoji_is_mended_and_a_whole_one_is_kept() {
        let message = parse(r#"{"method":"m","params":"\ud83d \ud83d\ude00 \\ud83d \ude00"}"#);
        let Ok(Message::Notification(notification)) = message else { panic!("{message:?}") };
        assert_eq!(notification.params, "\u{FFFD} 😀 \\ud83d \u{FFFD}");
    }
}
