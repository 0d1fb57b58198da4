//! Draws a world's regions and rules.
//!
//! A general layout of several hundred regions is a tangle, and worse after an entrance shuffle. So the drawing is a
//! tree: each region hangs from the one before it on the shortest way from the origin, and no lines of the tree cross.
//! Every other way out of a region is named in its box.

mod layout;
mod markup;
mod page;
mod svg;
mod tree;

use tombolo_logic::{LocationIdx, World};

use self::tree::Tree;
use crate::holding::Holding;
use crate::survey::Survey;

/// A picture of one world.
///
/// ```
/// # let game = tombolo_authoring::Subject::open(tombolo_games::Catalog::bundled(), "Saltmarsh Light", None)?;
/// let built = game.build(&game.options([("doors", "mixed")])?, 7)?;
/// let svg = tombolo_authoring::Drawing::new("Mixed doors", &built.world).svg();
/// assert!(svg.contains("Chandlery"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Drawing<'a> {
    title: &'a str,
    world: &'a World,
    lists_locations: bool,
    tree: Tree,
    /// By region.
    access: Vec<Access>,
    /// By region.
    locations: Vec<Vec<LocationIdx>>,
}

#[derive(Clone, Copy)]
enum Access {
    AtOnce,
    WithItems,
    Never,
}

impl Access {
    const ALL: [Self; 3] = [Self::AtOnce, Self::WithItems, Self::Never];

    fn class(self) -> &'static str {
        ["open", "later", "never"][self as usize]
    }

    fn meaning(self) -> &'static str {
        ["open from the start", "needs items", "cannot be reached"][self as usize]
    }
}

impl<'a> Drawing<'a> {
    /// Regions with the rules of their entrances.
    pub fn new(title: &'a str, world: &'a World) -> Self {
        let (graph, start, end) = (world.graph(), Holding::new(world).state, Survey::new(world).state);
        let access = |region| match (start.reaches_region(region), end.reaches_region(region)) {
            (true, _) => Access::AtOnce,
            (_, true) => Access::WithItems,
            _ => Access::Never,
        };
        let mut locations = vec![Vec::new(); graph.regions().len()];
        graph.locations().for_each(|location| locations[graph[location].region.get()].push(location));
        let (tree, access) = (Tree::new(graph, &end), graph.regions().map(access).collect());
        Self { title, world, lists_locations: false, tree, access, locations }
    }

    /// Lists each location and event with its rule in its region's box, in place of their number.
    pub fn list_locations(mut self, lists: bool) -> Self {
        self.lists_locations = lists;
        self
    }

    /// An SVG file, with no script.
    pub fn svg(&self) -> String {
        svg::file(self)
    }

    /// One HTML page that needs nothing else: the drawing, a search, and all that is in the chosen region.
    pub fn html(&self) -> String {
        page::page(self)
    }
}
