#!/bin/sh
# CMake starts every compiler through this script: compile.sh CHECKOUT COMPILER [arguments]
#
# It uses ccache if that is installed and can write to its folder, and otherwise runs the compiler as it is.
# Paths inside the checkout are made relative, so that clones in different folders share their results.
export CCACHE_BASEDIR="$1"
shift

# One build under sudo is enough to leave some of the cache's folders closed to the user.
can_cache() {
  cache=$(ccache --get-config cache_dir) && mkdir -p "$cache" &&
    closed=$(find -H "$cache" -maxdepth 2 -type d ! -writable) && [ -z "$closed" ]
}

if can_cache 2>/dev/null; then
  exec ccache "$@"
fi
exec "$@"
