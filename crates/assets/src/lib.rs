//! Game assets to editable JSON or WAV, and back.
