//! Changes as a Riivolution patch: `NAME.xml`, and the new files in the folder `NAME` beside it.

use std::fs::{self, File};
use std::path::Path;

use super::changes::{Changes, Content};
use super::{Disc, folder::check_name};
use crate::{Error, output};

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn write(disc: &Disc, changes: &Changes, xml: &Path) -> Result<(), Error> {
    let name = xml.file_stem().and_then(|name| name.to_str());
    let name = name.ok_or_else(|| Error::bad_output(xml, "its name is not Unicode"))?;
    check_name(name, name)?;

    // Each file's attributes, its place in the folder, and its contents.
    let mut files = Vec::new();
    let executable = changes.executable.clone().map(Content::Bytes);
    // Without a slash, this name stands for the executable.
    files.extend(executable.iter().map(|content| (r#"disc="main.dol""#.to_owned(), "main.dol".to_owned(), content)));
    let mut table = disc.table.clone();
    for (path, content) in changes.files.values() {
        let index = table.find_or_add(path, true)?;
        let path = &table.entries[index].path;
        let create = if disc.file(path).is_some() { "" } else { r#" create="true""# };
        files.push((format!(r#"disc="/{}"{create}"#, escape(path)), format!("files/{path}"), content));
    }
    // Riivolution would put the game's id, region or maker in the place of such a name.
    if let Some(path) = files.iter().map(|(_, path, _)| path.as_str()).chain([name]).find(|path| path.contains("{$")) {
        return Err(Error::BadPath {
            path: path.into(),
            reason: "Riivolution takes `{$` for the start of a parameter",
        });
    }

    let title = escape(name);
    let lines: String = files
        .iter()
        .map(|(attributes, path, _)| format!("    <file {attributes} external=\"{title}/{}\"/>\n", escape(path)))
        .collect();
    let id = disc.id();
    let (game, region, maker) = (escape(&id[..3]), escape(&id[3..4]), escape(&id[4..]));
    // An executable fits only the revision that it was made from.
    let revision = if executable.is_some() { format!(r#" version="{}""#, disc.revision()) } else { String::new() };
    let text = format!(
        r#"<wiidisc version="1">
  <id game="{game}" developer="{maker}" disc="{number}"{revision}>
    <region type="{region}"/>
  </id>
  <options>
    <section name="{title}">
      <option name="{title}" default="1">
        <choice name="Enabled">
          <patch id="changes"/>
        </choice>
      </option>
    </section>
  </options>
  <patch id="changes">
{lines}  </patch>
</wiidisc>
"#,
        number = disc.number(),
    );

    let draft = output::draft(xml, |file| file.write_all(text.as_bytes()).map_err(Error::writing(xml)))?;
    let folder = xml.with_file_name(name);
    output::write_folder(&folder, |draft| {
        files.iter().try_for_each(|(_, path, content)| {
            let (target, named) = (draft.join(path), folder.join(path));
            let file = fs::create_dir_all(tombolo_files::folder_of(&target)).and_then(|()| File::create_new(&target));
            content.copy(&mut file.map_err(Error::writing(&named))?, &named)
        })
    })?;
    output::publish(draft, xml).inspect_err(|_| _ = fs::remove_dir_all(&folder))
}
