use std::fmt::Write;

use tombolo_logic::{World, Worlds};

use super::{Hook, Run};

/// Objects unless there are as many items to place as empty locations. The fill would leave a surplus out and go on.
#[derive(Clone, Copy, Debug)]
pub struct ItemLocationCount;

impl Hook for ItemLocationCount {
    fn name(&self) -> &str {
        "item_location_count"
    }

    fn before_fill(&self, run: &Run, worlds: &Worlds) -> Result<(), String> {
        let vacancies = |world: &World| world.sites.iter().filter(|site| site.item.is_none()).count();
        let items: usize = worlds.iter().map(|world| world.pool.len()).sum();
        let locations: usize = worlds.iter().map(vacancies).sum();
        // Plando may add items, which is not the game's doing.
        if items == locations || run.players.iter().any(|player| !player.options.plando_items().is_empty()) {
            return Ok(());
        }
        let uneven = run.players.iter().zip(worlds.iter()).filter(|(_, world)| world.pool.len() != vacancies(world));
        let game = uneven.clone().next().map_or("an item link", |(player, _)| player.game());
        let mut text = format!("{game} has {} items than locations", if items > locations { "more" } else { "fewer" });
        for (player, world) in uneven {
            let (name, items, locations) = (&player.name, world.pool.len(), vacancies(world));
            _ = write!(text, "\n  {name} ({}): {items} items, {locations} empty locations", player.game());
        }
        Err(text)
    }
}
