//! `item_links`.

use super::{Reading, cut_name, one_or_many};
use crate::problem::quoted;
use crate::yaml::Node;
use crate::{ItemLink, Keys, Problem};

const KEYS: [&str; 8] = [
    "name",
    "item_pool",
    "exclude",
    "replacement_item",
    "local_items",
    "non_local_items",
    "link_replacement",
    "skip_if_solo",
];

impl Reading<'_> {
    pub(super) fn item_links(&mut self, node: &Node) -> Result<Vec<ItemLink>, Problem> {
        let mut links: Vec<ItemLink> = Vec::new();
        for entry in super::plando::blocks(node)? {
            let link = self.item_link(entry);
            let Some(link) = self.keep(link) else { continue };
            if links.iter().any(|earlier| earlier.name == link.name) {
                self.note(|| {
                    entry
                        .error(format!("two links are called {}", quoted(&link.name)))
                        .with_help("link names must differ in their first 16 characters")
                });
            }
            links.push(link);
        }
        Ok(links)
    }

    fn item_link(&mut self, entry: &Node) -> Result<ItemLink, Problem> {
        for problem in entry.unknown_keys(&KEYS) {
            self.note(|| problem);
        }
        let written = entry.require("name")?;
        let name = cut_name(&written.to_text()?).to_owned();
        if name.is_empty() || name.contains(char::is_control) {
            return Err(written.error("a link needs a name of visible characters"));
        }
        entry.require("item_pool")?;
        let [pool, exclude, local_items, non_local_items] = ["item_pool", "exclude", "local_items", "non_local_items"]
            .map(|key| self.expand(&Keys::Items, entry.get(key).map_or(&[], one_or_many)));
        let item_pool = &pool - &exclude;
        if let Some(item) = local_items.intersection(&non_local_items).find(|item| item_pool.contains(*item)) {
            return Err(entry
                .error(format!("{} is both local and non-local in the link {}", quoted(item), quoted(&name)))
                .with_help("remove it from one of the two"));
        }
        let given = |key| entry.get(key).filter(|value| !value.is_null());
        let replacement_item = given("replacement_item").and_then(|item| self.name(&Keys::Items, item));
        let link_replacement = given("link_replacement").map_or(Ok(false), Node::to_bool)?;
        let skip_if_solo = given("skip_if_solo").map_or(Ok(false), Node::to_bool)?;
        Ok(ItemLink {
            name,
            item_pool,
            exclude,
            replacement_item,
            local_items,
            non_local_items,
            link_replacement,
            skip_if_solo,
        })
    }
}
