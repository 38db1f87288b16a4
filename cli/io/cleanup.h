/* Removes unfinished files when a signal or an exit cuts the run short. */
#ifndef CLI_CLEANUP_H
#define CLI_CLEANUP_H

void install_cleanup(void);

/* The path must stay valid until it is forgotten. */
void remove_if_cut_short(const char *path);
void forget_removal(const char *path);

/* From here on the run finishes whatever arrives, so that its outputs land all or none. */
void ignore_interrupts(void);

#endif
