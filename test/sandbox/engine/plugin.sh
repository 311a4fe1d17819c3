#!/usr/bin/env bash
# Stands where the engine looks for a plugin. The plugin itself runs in the process that holds the sandbox, so it starts
# at once. This script says how it was started, and relays the answer: a port, and then the plugin's output.
exec 3<>"/dev/tcp/127.0.0.1/${SANDBOX_PLUGIN_PORT:?}" || exit
{
  printf '%s\0' "${0##*/}" "$PWD" "${!#}"
  for name in $(compgen -e); do printf '%s=%s\0' "$name" "${!name}"; done
  printf '\0'
} >&3
exec cat <&3
