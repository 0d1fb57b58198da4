<?xml version="1.0" encoding="UTF-8"?>
<!-- The test game's functions, on both of its discs. -->
<symbols>
    <symbol name="compute_damage" offset="0x4">
        <data>7C641850 2C0303E7 4081???? 386003E7</data>
    </symbol>
    <symbol name="can_swim">
        <data>3D208010 8929050C 38600000 280900C7</data>
        <reloc type="ha" offset="0x0" symbol="save"/>
        <reloc type="lo" offset="0x4" symbol="save"/>
    </symbol>
    <symbol name="spawn_actor">
        <data>7C681B78 3D20???? 8129???? 28090010</data>
    </symbol>
    <symbol name="load_room" offset="0x24">
        <data>38A00032 7FC4F378 38600001</data>
    </symbol>
</symbols>
