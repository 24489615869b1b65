/* Pages and scripts that are made from the tables of subcommands and of settings. */
#ifndef KTM_HOST_CLI_MANUAL_H
#define KTM_HOST_CLI_MANUAL_H

void cli_print_markdown(void);
void cli_print_man_page(void);
void cli_print_bash_completion(void);
void cli_print_zsh_completion(void);

#endif
