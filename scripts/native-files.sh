# Sets native_files to every C++ file of the project. Source it from the project's folder.
mapfile -t native_files < <(
  find . \( -name node_modules -o -name build -o -name .git \) -prune -o \
    \( -name '*.cpp' -o -name '*.h' -o -name '*.hpp' \) -print | sort
)
