//! A slot's logic as a file, and what is in logic with given items.
