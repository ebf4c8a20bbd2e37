# Bash completion for despeckle.
_despeckle() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
  local reading='--mask --frames --volume'
  case $previous in
    --method | --methods) words=$("${COMP_WORDS[0]}" methods | sed -n 's/^\([a-z0-9-]*\):.*/\1/p') ;;
    --compress) words='same jpeg rle jpeg-ls' ;;
    --look) words='clean natural' ;;
    --mask) words='auto none' ;;
    *)
      if [[ $current == -* ]]; then
        case ${COMP_WORDS[1]} in
          inspect) words="$reading --save-model --overlay --overwrite --json" ;;
          score) words="$reading --reference --input --background --target --peak --niqe-model --json" ;;
          fit-niqe) words="$reading --save-model --overwrite" ;;
          compare) words="$reading --methods --look --reference --frame --threads --overwrite" ;;
          methods) words='--json' ;;
          simulate) words='--width --height --frames --seed --linear --colour --bare --overwrite' ;;
          *) words="$reading --method --look --strength --neighbours --set --as-published --model --threads --stream-divisions --compress --review --overwrite --json --quiet --version" ;;
        esac
        words+=' --help'
      elif ((COMP_CWORD == 1)) && [[ -n $current ]]; then
        words='inspect methods simulate score fit-niqe compare'
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _despeckle despeckle
