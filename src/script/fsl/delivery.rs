//! `[pace: 1.5]` and `[voice: NAME]`.

use super::spelling::{excerpt, unquote};
use crate::base::report::{Diagnostic, Span};
use crate::base::units::narrowed;
use crate::model::timeline::Sound;

pub fn pace(value: &str, at: Span) -> Result<f32, Diagnostic> {
    number(value).filter(|pace| Sound::PACES.contains(pace)).ok_or_else(|| {
        let range = format!("from {} to {}", Sound::PACES.start(), Sound::PACES.end());
        let fault = Diagnostic::error(format!("a pace cannot be `{}`", excerpt(value))).at(at);
        fault.help(format!("write a number {range}: 2 is twice as fast, and 0.5 half as fast"))
    })
}

/// `1.5`, `1,5`, `1.5x` or `150%`.
pub fn number(value: &str) -> Option<f32> {
    let value = &narrowed(unquote(value).unwrap_or(value));
    let (digits, divisor) = match value.strip_suffix('%') {
        Some(digits) => (digits, 100.0),
        None => (value.trim_end_matches(['x', 'X', '×']), 1.0),
    };
    Some(digits.trim().replace(',', ".").parse::<f32>().ok()? / divisor)
}
