//! Rules as data, the world graph and incremental reachability.
