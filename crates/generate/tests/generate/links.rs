use tombolo_protocol::{SlotId, SlotType};

use crate::harness::make;
use crate::tower::{CAKE, COIN, KEY, LAMP};

fn link(fields: &str) -> String {
    format!("item_links: [{{name: Ring, {fields}}}]")
}

#[test]
fn members_share_one_copy_of_what_they_all_offer() {
    let (first, second) =
        (link("item_pool: [Key, Lamp], replacement_item: Cake"), link("item_pool: [Key], replacement_item: Cake"));
    for seed in 0..20 {
        let made = make(&[&first, "", &second], seed);
        let group = &made.multiworld.slots[3].info;
        assert_eq!((group.kind, &group.group_members), (SlotType::Group, &vec![SlotId(1), SlotId(3)]));
        assert_eq!([1, 2, 3, 4].map(|slot| made.copies(slot, KEY).len()), [0, 3, 0, 3]);
        assert_eq!(made.copies(1, LAMP).len(), 1);
        assert_eq!(made.copies(1, CAKE).len() + made.copies(3, CAKE).len(), 4 + 3);
    }
}

#[test]
fn replacements_can_be_shared_too() {
    let member = link("item_pool: [Key], replacement_item: null, link_replacement: true");
    assert_eq!(make(&[&member, &member, &member], 1).copies(4, COIN).len(), 6);
}

#[test]
fn linked_items_can_stay_with_the_members_or_leave_them() {
    let member =
        link("item_pool: [Key, Lamp, Cake], replacement_item: null, local_items: [Key, Cake], non_local_items: [Lamp]");
    for seed in 0..20 {
        let made = make(&[&member, &member, "", ""], seed);
        assert!([KEY, CAKE].into_iter().flat_map(|item| made.copies(5, item)).all(|(world, _)| world <= 2));
        assert!(made.copies(5, LAMP)[0].0 > 2);
    }
}

#[test]
fn only_the_copies_that_every_member_has_are_linked() {
    let member = link("item_pool: [Key], replacement_item: null");
    let made = make(&[&member, &format!("{member}, start_inventory_from_pool: {{Key: 1}}")], 1);
    assert_eq!([1, 2, 3].map(|slot| made.copies(slot, KEY).len()), [1, 0, 2]);
}

#[test]
fn a_members_start_hint_finds_the_linked_item() {
    let member = link("item_pool: [Lamp], replacement_item: null");
    let made = make(&[&format!("{member}, start_hints: [Lamp]"), &member], 1);
    assert!(
        made.multiworld.slots[..2]
            .iter()
            .all(|slot| slot.start_hints.len() == 1 && slot.start_hints[0].receiving_player == SlotId(3))
    );
}

#[test]
fn a_link_that_nobody_joins_can_be_skipped() {
    assert_eq!(
        make(&[&link("item_pool: [Key], replacement_item: null, skip_if_solo: true"), ""], 1).multiworld.slots.len(),
        2
    );
}

#[test]
fn a_link_of_everyone_has_no_non_local_items() {
    let member = link("item_pool: [Key], replacement_item: null, non_local_items: [Key]");
    let made = make(&[&member, &member], 1);
    assert_eq!(made.copies(3, KEY).len(), 3);
    assert!(made.warnings[0].contains("every player is a member"), "{:?}", made.warnings);
}
