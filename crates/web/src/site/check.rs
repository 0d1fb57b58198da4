//! The validation page.

use axum::Router;
use axum::extract::State;
use axum::response::Redirect;
use axum::routing::get;
use maud::{Markup, html};
use tombolo_options::Plando;
use tombolo_options::yaml::Source;
use tombolo_store::database::PlayerFile;

use super::parts::{counted, editor, file_field, heading, page};
use super::upload::{Upload, no_files};
use super::{App, findings};
use crate::shell::{Page, Problem};
use crate::worker::{Report, Rules};

pub(super) fn routes() -> Router<App> {
    Router::new()
        .route("/check", get(async || form(html! {}, None)).post(check))
        .route("/mysterycheck", get(async || Redirect::permanent("/check")))
}

async fn check(State(app): State<App>, mut upload: Upload) -> Result<Page, Problem> {
    let files = upload.player_files(&app).await?;
    if files.is_empty() {
        return Err(no_files());
    }
    // Which plando is allowed is each organiser's to say.
    let rules = Rules { plando: Plando::all().to_string(), honours_meta: true, ..Rules::default() };
    let report = app.check_together(&files, &rules).await?;
    let only = if let [file] = &files[..] { Source::decode(&file.name, &file.body).ok() } else { None };
    Ok(form(result(&report, &files), only.as_ref()))
}

fn result(report: &Report, files: &[PlayerFile]) -> Markup {
    let size = format!("{} in {}", counted(report.slots.len(), "slot"), counted(files.len(), "file"));
    html! {
        section #result .stack {
            @match (report.errors(), report.warnings()) {
                (0, 0) => p.notice.good role="status" { strong { "No problems." } " " (size) ", ready to generate." }
                (0, _) => p.notice.warn role="status" { strong { "No errors." } " " (size) ", but see the warnings." }
                (errors, _) => p.notice.bad role="alert" { strong { (counted(errors, "error")) } " to mend first." }
            }
            (findings::in_place(report, files))
        }
    }
}

fn form(result: Markup, typed: Option<&Source>) -> Page {
    let lead = "Every value that can come up is tried, whichever way the weights and triggers fall. Nothing is kept.";
    let body = html! {
        (heading(html! { "Player files" }, "Check a file", lead))
        (result)
        section {
            form.card.stack method="post" enctype="multipart/form-data" action="/check" {
                (file_field("Player files, or a zip of them", false))
                @if let Some(source) = typed {
                    input type="hidden" name="file_name" value=(source.name());
                    (editor(&format!("Or edit {} here", source.name()), source.text()))
                } @else {
                    (editor("Or paste one", ""))
                }
                p { button.primary { @if typed.is_some() { "Check again" } @else { "Check" } } }
            }
        }
    };
    page("Check a file", body)
}
