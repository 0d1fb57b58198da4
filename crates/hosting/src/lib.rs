//! Many rooms in one process, and many processes on one database.
