//! A game's options as a form, plain or weighted, which works without scripts.

mod control;
mod view;

use std::ops::Range;

use axum::Router;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get};
use serde::Deserialize;
use tombolo_options::yaml::Node;
use tombolo_options::{GameSchema, Plando, Preset, TemplateStyle, Version, Visibility};
use tombolo_store::database::{Lobby, PlayerFile};

use self::control::Question;
use super::library::Installed;
use super::upload::{Fields, MAX_PLAYER_FILE, Upload, file_name};
use super::{App, jobs, lobby};
use crate::shell::{Page, Problem, Session, download};
use crate::worker::{Finding, Report, Rules};

pub(super) fn routes() -> Router<App> {
    let form = |style: Style| -> MethodRouter<App> {
        get(move |app, game, start| show(style, app, game, start))
            .post(move |app, session, game, upload| submit(style, app, session, game, upload))
    };
    Router::new()
        .route("/games/{game}/player-options", form(Style::Plain))
        .route("/games/{game}/weighted-options", form(Style::Weighted))
        .route("/games/{game}/template", get(template))
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
    Weighted,
}

/// A form with its answers.
struct Form<'a> {
    game: &'a Installed,
    style: Style,
    lobby: Option<Lobby>,
    /// Under their headings.
    groups: Vec<(&'a str, Vec<Question<'a>>)>,
    /// The preset that it started from, which also sets the options that the form does not show.
    preset: Option<&'a Preset>,
    fields: Fields,
    /// What is wrong, each with the option that it is about.
    findings: Vec<(Option<&'a str>, Finding)>,
}

/// A player file, with the lines that each option has in it.
struct Written<'a> {
    text: String,
    lines: Vec<(&'a str, Range<usize>)>,
}

impl<'a> Form<'a> {
    fn new(game: &'a Installed, style: Style, preset: Option<&str>, lobby: Option<Lobby>) -> Form<'a> {
        let schema = game.schema();
        let place = if style == Style::Plain { Visibility::SIMPLE_UI } else { Visibility::COMPLEX_UI };
        let groups = schema.option_groups(place).into_iter().map(|(heading, options)| {
            (heading, options.into_iter().map(|option| Question::new(option, schema, style)).collect())
        });
        let preset = schema.presets.iter().find(|known| Some(&*known.name) == preset);
        Form { game, style, lobby, groups: groups.collect(), preset, fields: Fields::default(), findings: Vec::new() }
    }

    fn questions(&self) -> impl Iterator<Item = &Question<'a>> {
        self.groups.iter().flat_map(|(_, questions)| questions)
    }

    fn starting_fields(&self) -> Fields {
        let mut fields = Fields::default();
        for question in self.questions() {
            let preset = self.preset.and_then(|preset| control::set_by(preset, question.option));
            question.fill(preset.unwrap_or(&question.option.default), &mut fields);
        }
        fields
    }

    fn write(&self) -> Written<'a> {
        let schema = self.game.schema();
        let text = head(self.fields.text("name").trim(), schema);
        let mut written = Written { text, lines: Vec::new() };
        let mut line = written.text.lines().count() + 1;
        let asked =
            self.questions().filter_map(|question| Some((&*question.option.name, question.answer(&self.fields)?)));
        let unasked = self.preset.iter().flat_map(|preset| &preset.values);
        let unasked = unasked.filter(|(name, _)| self.questions().all(|question| question.option.name != *name));
        for (name, value) in asked.chain(unasked.map(|(name, value)| (&**name, format!(" {value}")))) {
            let entry = format!("  {}:{value}\n", Node::from(name));
            let end = line + entry.lines().count();
            written.text += &entry;
            written.lines.push((name, line..end));
            line = end;
        }
        written
    }

    fn refuse(mut self, report: Report, written: &Written<'a>) -> Response {
        for finding in report.findings {
            let line = finding.place.as_ref().map_or(0, |place| place.line);
            let option = written.lines.iter().find(|(_, lines)| lines.contains(&line)).map(|&(name, _)| name);
            let shown = option.filter(|name| self.questions().any(|question| question.option.name == *name));
            self.findings.push((shown, finding));
        }
        (StatusCode::BAD_REQUEST, view::page(&self)).into_response()
    }
}

fn head(name: &str, schema: &GameSchema) -> String {
    let (name, game) = (Node::from(name), Node::from(&*schema.name));
    let mut text = format!("name: {name}\ngame: {game}\nrequires:\n  version: {}\n", Version::ARCHIPELAGO);
    if schema.version != Version::default() {
        text += &format!("  game:\n    {game}: {}\n", schema.version);
    }
    text + &format!("\n{game}:\n")
}

#[derive(Deserialize)]
struct Start {
    lobby: Option<String>,
    preset: Option<String>,
}

async fn show(
    style: Style,
    State(app): State<App>,
    Path(game): Path<String>,
    Query(start): Query<Start>,
) -> Result<Page, Problem> {
    let lobby = lobby::named(&app, start.lobby.as_deref()).await?;
    let mut form = Form::new(app.library.game(&game)?, style, start.preset.as_deref(), lobby);
    form.fields = form.starting_fields();
    Ok(view::page(&form))
}

async fn submit(
    style: Style,
    State(app): State<App>,
    session: Session,
    Path(game): Path<String>,
    mut upload: Upload,
) -> Result<Response, Problem> {
    let fields = std::mem::take(&mut upload.fields);
    let lobby = lobby::named(&app, fields.get("lobby")).await;
    let mut form = Form::new(app.library.game(&game)?, style, fields.get("preset"), lobby.clone().unwrap_or_default());
    form.fields = fields;
    let written = form.write();
    if written.text.len() > MAX_PLAYER_FILE {
        return Ok(form.refuse(Report::failure("These options are too long for a player file."), &written));
    }
    let name = file_name(&format!("{}.yaml", form.fields.text("name").trim().replace(['/', '\\'], "_")));
    let file = PlayerFile { name, body: written.text.clone().into_bytes() };

    let action = form.fields.text("action");
    let rules = match (action, &form.lobby) {
        ("lobby", Some(lobby)) => lobby::rules_of(lobby),
        ("lobby", None) => {
            return Ok(form.refuse(Report::failure("That is not the link of a lobby on this site."), &written));
        }
        _ => Rules { plando: Plando::all().to_string(), ..Rules::default() },
    };
    // Whatever goes wrong from here on, the answers stay in the form.
    let outcome = async {
        let refusal = |problem: Problem| Report::failure(problem.text());
        let report = app.check_together(std::slice::from_ref(&file), &rules).await.map_err(refusal)?;
        match (action, &form.lobby) {
            _ if report.errors() > 0 => Err(report),
            ("lobby", Some(lobby)) => {
                lobby::hand_in(&app, lobby, session.owner(), vec![(file, report)]).await.map_err(refusal)?;
                Ok(lobby::back_to(lobby).into_response())
            }
            ("alone", _) => {
                let job = jobs::enqueue(&app, session.owner(), None, &rules, vec![file]).await.map_err(refusal)?;
                Ok(Redirect::to(&format!("/wait/{job}")).into_response())
            }
            _ => Ok(download(&file.name, "application/yaml", file.body)),
        }
    };
    Ok(outcome.await.unwrap_or_else(|report| form.refuse(report, &written)))
}

async fn template(State(app): State<App>, Path(game): Path<String>) -> Result<Response, Problem> {
    let text = app.library.game(&game)?.schema().template(TemplateStyle::Weighted, None).map_err(Problem::internal)?;
    Ok(download(&format!("{game}.yaml"), "application/yaml", text))
}
