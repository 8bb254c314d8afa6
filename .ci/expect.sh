# expect WORDS COMMAND...: the command has to succeed and print the words. A run of spaces counts as one.
expect() {
  local wanted=$1 output
  shift
  output=$("$@" 2>&1) && grep -qF -- "$wanted" <<<"$(tr -s ' ' <<<"$output")" || { printf '%s\nNo "%s" from: %s\n' "$output" "$wanted" "$*"; exit 1; }
  echo "ok: $*"
}
