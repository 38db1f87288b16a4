/* What a user can say about a text that is ambiguous. */
#ifndef CLI_TEXT_OPTIONS_H
#define CLI_TEXT_OPTIONS_H

typedef enum decimal_choice { DECIMAL_AUTO, DECIMAL_POINT, DECIMAL_COMMA } decimal_choice;

/* Whether the first row of numbers holds the columns' names. */
typedef enum header_choice { HEADER_AUTO, HEADER_YES, HEADER_NO } header_choice;

typedef struct text_options {
    decimal_choice decimal;
    header_choice header;
} text_options;

#endif
