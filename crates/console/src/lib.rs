//! The terminal client and the bot.
