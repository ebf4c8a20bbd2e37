# Bash completion for despeckle. The flags and their choices come from the program's own help.
_despeckle() {
  local program=${COMP_WORDS[0]} current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
  local commands='inspect methods simulate score fit-niqe compare live' command=()
  [[ " $commands " == *" ${COMP_WORDS[1]} "* ]] && command=("${COMP_WORDS[1]}")
  if [[ $current == -* ]]; then
    words=$("$program" "${command[@]}" --help | sed -En 's/^  (-h,)?(--[a-z-]+).*/\2/p')
  elif [[ $previous == --method || $previous == --methods ]]; then
    words=$("$program" methods | sed -n 's/^\([a-z0-9-]*\):.*/\1/p')
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    words=$("$program" "${command[@]}" --help | sed -En "s/^  $previous ([a-z-]+(\|[a-z-]+)+).*/\1/p" | tr '|' ' ')
  elif ((COMP_CWORD == 1)) && [[ -n $current ]]; then
    words=$commands
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _despeckle despeckle
