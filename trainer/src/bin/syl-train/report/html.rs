//! The report as a page.

pub fn page(outcome: &super::Outcome) -> String {
    format!("<pre>{}</pre>", outcome.to_text().replace('<', "&lt;"))
}
