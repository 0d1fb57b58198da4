<?xml version="1.0" encoding="UTF-8"?>
<symbols>
    <!-- Bytes that only this function has, in hexadecimal, with ? for a digit that differs between versions of the
         game. `offset` is their distance from the function's start. -->
    <symbol name="compute_damage" offset="0x4">
        <data>7C641850 2C0303E7 4081???? 386003E7</data>
    </symbol>
</symbols>
