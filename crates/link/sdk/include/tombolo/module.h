/* Declares a module: what it is, which of the game's functions it replaces, and what it offers to other modules.
 * Write these macros outside any function. */
#ifndef TOMBOLO_MODULE_H
#define TOMBOLO_MODULE_H

/* Exactly once in a module. All four are string literals. */
#define TOMBOLO_MODULE(name, version, author, license) \
    TOMBOLO_METADATA_(module, "bslug=0.1\0name=" name "\0version=" version "\0author=" author "\0license=" license)

/* At most once: the start of the disc ids that the module is for, with ? for any character. */
#define TOMBOLO_GAME(pattern) TOMBOLO_METADATA_(game, "game=" pattern)

/* Sends every call of `function` to `replacement`, if the game has it. Within this module, `function` still names what
 * was replaced: the next module's replacement, or at last the game's own. Both must have the same type. */
#define TOMBOLO_REPLACE(function, replacement) TOMBOLO_REPLACEMENT_(0, function, replacement)

/* The same, but linking fails if the game does not have the function. */
#define TOMBOLO_MUST_REPLACE(function, replacement) TOMBOLO_REPLACEMENT_(1, function, replacement)

/* Lets other modules use a function or variable of this one. */
#define TOMBOLO_EXPORT(symbol) TOMBOLO_ENTRY_(2, tombolo_export_##symbol, #symbol, symbol)

/* The rest is the file format, which is BrainSlug's. */

struct tombolo_entry_ {
    unsigned action;
    const char *name;
    const volatile void *address;
};

#define TOMBOLO_METADATA_(key, text) \
    static const char tombolo_##key##_[] __attribute__((used, section(".bslug.meta"))) = text

#define TOMBOLO_ENTRY_(action, variable, name, symbol) \
    __extension__ static const struct tombolo_entry_ variable \
        __attribute__((used, aligned(4), section(".bslug.load"))) = {action, name, (const volatile void *)&(symbol)}

#define TOMBOLO_REPLACEMENT_(action, function, replacement) \
    __extension__ _Static_assert(__builtin_types_compatible_p(__typeof__(function), __typeof__(replacement)), \
                                 #replacement " must have the type of " #function); \
    TOMBOLO_ENTRY_(action, tombolo_replace_##function, #function, replacement)

#endif
