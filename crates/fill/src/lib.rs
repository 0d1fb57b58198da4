//! Item placement, balancing, spheres, playthrough and entrance shuffle.

pub mod entrances;
