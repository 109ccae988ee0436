# What both addons are compiled with.
{
  'target_defaults': {
    'include_dirs': ['.'],
    'cflags!': ['-O3', '-fno-omit-frame-pointer'],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17', '-std=gnu++20', '-fno-strict-aliasing'],
    'configurations': {'Release': {'cflags!': ['-O3', '-fno-omit-frame-pointer']}},
    # Fused multiply-add would make results depend on the instruction set.
    'cflags_cc': ['-std=c++20', '-O2', '-fPIC', '-fopenmp', '-ffp-contract=off', '-fno-math-errno', '-fvisibility=hidden'],
  },
}
