# Live mods for the test game: tombolo-mod live run examples/test-game/live.yaml --gdb SOCKET
format: 1

addresses:
  GT0: # Every region.
    frame: 80100000
    damage: 80100004
    save: 80100500
    coins: save + c
    hero: "[80100040]"
  GT0E:
    compute_damage: 80010000
    can_swim: 80010200
  GT0P:
    compute_damage: 80011000
    can_swim: 80011200

mods:
  hero:
    when: { u32: save, equals: 0x53415645 } # "SAVE"
    variables:
      power: 50
    code:
      damage:
        compute_damage:
          - lis_ori r3, power
          - 80630000 # lwz r3, 0(r3)
          - blr
      swimming:
        can_swim: [li r3 1, blr]
    each_frame:
      - { u8: coins, set: 99 }

  idle:
    state: disabled
    each_frame:
      - { u32: hero + 4, set: 1000 } # The frames until his next move.
