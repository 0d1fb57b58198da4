use crate::Attic;

const IDLE: &str = r#"
"""Nothing here changes the game."""
import logging
from ..Helpers import get_option_value
if TYPE_CHECKING: from ..Items import ManualItem
LIMITS = {"low": 1,
    "high": 2}

def after_create_items(pool: list, world, multiworld, player: int) -> list:
    '''pool.clear()'''
    # pool.clear()
    unwanted: list[str] = [
        # "A",
    ]
    for name in unwanted:
        pool.pop(0)
    for item in list(pool):
        if item.name in unwanted: pool.remove(item)
    logging.info("done # (really)")
    return pool

def before_is_item_enabled(multiworld, player, item): return None
def hook_get_filler_item_name(world, multiworld, player):
	return False
def before_set_rules(world, multiworld, player):
    def never_called(state):
        world.explode()
def before_breakfast(pool):
    pool.clear()
"#;

fn hooked(python: &str) -> Attic {
    Attic::new().file("hooks/World.py", python)
}

#[test]
fn hooks_that_change_nothing_are_accepted() {
    for python in [IDLE, &IDLE.replace('\n', "\r\n\r\n"), &format!("\u{FEFF}{IDLE}")] {
        assert_eq!(hooked(python).warnings(), [""; 0]);
    }
}

#[test]
fn a_hook_that_does_something_is_refused_by_name() {
    for body in [
        "pool.pop(); return pool",
        "return pool[1:]",
        "return []",
        "pool = []\n    return pool",
        "x = pool.pop()\n    return pool",
        "x = world.size = 3\n    return pool",
        "x = f'{pool.pop()}'\n    return pool",
        "if pool.pop(): pass\n    return pool",
        "for pool in [[]]: pass\n    return pool",
        "names = ['A']\n    for name in names: pool.pop()\n    return pool",
        "names = []\n    names += ['A']\n    for name in names: pool.pop()\n    return pool",
        "names = ['A']\n    if world: names = []\n    for name in names: pool.pop()\n    return pool",
        "names = []\n    if world.x not in names: pool.pop()\n    return pool",
        "names = []\n    if world or x in names: pool.pop()\n    return pool",
        "names = []\n    if x in names: pass\n    else: pool.pop()\n    return pool",
        "if world: return pool\n    del pool[0]\n    return pool",
    ] {
        hooked(&format!("def after_create_items(pool, world):\n    {body}\n"))
            .assert_refused(&["`after_create_items`", "World.py:"]);
    }
    hooked("def before_is_item_enabled(world):\n\n  return False")
        .assert_refused(&["`before_is_item_enabled`", "World.py:3"]);
}

#[test]
fn a_hook_cannot_hide() {
    let mine = "def after_set_rules(world):\n    world.go()\n";
    for python in [
        "@wrapped\ndef after_set_rules(world): pass",
        "after_set_rules = lambda world: world",
        "from .mine import other as after_set_rules",
        "from .mine import *",
        "from . import mine",
        "if True:\n    def after_set_rules(world): world.go()",
    ] {
        hooked(python).file("hooks/mine.py", mine).assert_refused(&["`after_set_rules`"]);
    }
    assert_eq!(hooked("").file("hooks/mine.py", mine).warnings(), [""; 0]);
}

#[test]
fn code_that_runs_on_loading_is_refused() {
    hooked("from ..Data import item_table\nitem_table.pop()")
        .assert_refused(&["World.py:2", "when this file is loaded"]);
}

#[test]
fn a_function_of_the_games_own_is_refused_only_if_it_is_called() {
    let game = Attic::new().file("hooks/Rules.py", "def isDusty(state):\n    return state.has('A')\n");
    assert_eq!(game.warnings(), [""; 0]);
    for requires in ["|A| or {isDusty()}", "|Gem:{isDusty()}|"] {
        game.clone().door(requires).assert_refused(&["locations.json:4", "`isDusty`", "Python function"]);
    }
}

#[test]
fn a_framework_that_no_release_has_is_refused() {
    Attic::new()
        .file("Rules.py", "def ItemValue(state):\n    return True\n")
        .assert_refused(&["Rules.py:1", "`ItemValue` is edited"]);
    Attic::new().file("Items.py", "count = 7\n").assert_refused(&["Items.py:1", "unknown release"]);
    Attic::new().file("__init__.py", "from .mine import set_rules\n").assert_refused(&["module of the game's own"]);
}
