//! Entrance shuffle on a draft.

use tombolo_fill::entrances::{Inventory, Shuffle, ShuffleError};
use tombolo_logic::{Item, Weight};
use tombolo_options::{Accessibility, Direction, PlandoConnection};

use crate::{Connection, Draft, GameError};

impl Draft {
    /// Shuffles entrances, following the player's `plando_connections`, and notes the result for hints and the spoiler.
    ///
    /// Call it from [`Game::connect_entrances`](crate::Game::connect_entrances), when the pool and the goal are known.
    pub fn shuffle_entrances(&mut self, mut shuffle: Shuffle) -> Result<(), GameError> {
        for connection in self.options.clone().plando_connections() {
            self.follow_plando(&mut shuffle, connection);
        }
        let (inventory, mut random) = (self.inventory(), self.random.clone());
        let layout = shuffle.run(&mut self.graph, &inventory, &mut random);
        self.random = random;
        let has_plando = !self.options.plando_connections().is_empty();
        let layout = layout.map_err(|error| match error {
            ShuffleError::Graph(error) => GameError::Graph(error),
            ShuffleError::Join { .. } => GameError::Options(format!("plando_connections: {error}")),
            ShuffleError::Unreachable(_) | ShuffleError::Unpaired(_) if has_plando => {
                GameError::Options(format!("with these plando_connections, {error}"))
            }
            ShuffleError::Unreachable(_) => GameError::Unlucky(error.to_string()),
            _ => GameError::Other(error.to_string()),
        })?;

        for link in layout.links.into_iter().filter(|link| link.back.is_none_or(|back| link.entrance < back)) {
            let entrance = self.graph.entrance_name(link.entrance).clone();
            self.connections.push(Connection { entrance, exit: link.exit, two_way: link.back.is_some() });
        }
        for location in self.graph.locations() {
            let place = &self.graph[location];
            if let Some(entrance) = place.id.and(layout.ways_in[place.region.get()]) {
                self.set_hint_entrance(location, self.graph.entrance_name(entrance).clone());
            }
        }
        Ok(())
    }

    fn follow_plando(&mut self, shuffle: &mut Shuffle, connection: &PlandoConnection) {
        let (entrance, exit) = (connection.entrance.as_str(), connection.exit.as_str());
        if let Some(name) = [entrance, exit].into_iter().find(|name| !shuffle.includes(&self.graph, name)) {
            return self
                .warn(format!("plando_connections: these options do not shuffle {name:?}, so it stays as it is"));
        }
        let is_two_way = self.graph.entrance(entrance).is_ok_and(|entrance| shuffle.is_two_way(entrance));
        match connection.direction {
            Direction::Both if is_two_way => shuffle.join(entrance, exit).join(exit, entrance),
            Direction::Both | Direction::Entrance => shuffle.join(entrance, exit),
            Direction::Exit => shuffle.join(exit, entrance),
        };
    }

    fn inventory(&mut self) -> Inventory {
        let index = self.index;
        let counts = move |item: &Item| item.is_progression() && item.owner == index;
        let mut inventory = Inventory::default();
        inventory.start = self.start.iter().copied().filter(counts).map(|item| item.kind).collect();
        inventory.pool = self.pool.iter().copied().filter(counts).map(|item| item.kind).collect();
        inventory.placed = self.placed().filter(|(_, item)| counts(item)).map(|(at, item)| (at, item.kind)).collect();
        inventory.is_minimal = self.options.accessibility() == Accessibility::Minimal;
        for location in self.graph.locations() {
            let is_excluded = self.options.exclude_locations().contains(&**self.graph.location_name(location));
            let site = self.site(location);
            if site.item.is_none() && site.weight != Weight::Excluded && !is_excluded {
                inventory.vacant.push(location);
            }
        }
        inventory
    }
}
