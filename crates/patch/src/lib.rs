//! Creates and applies patches: IPS, UPS, BPS, VCDIFF, bsdiff and Archipelago's containers.
