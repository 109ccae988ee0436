{
  'target_defaults': {
    'include_dirs': ['native'],
    'cflags!': ['-O3', '-fno-omit-frame-pointer'],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-std=gnu++17', '-std=gnu++20', '-fno-strict-aliasing'],
    'configurations': {'Release': {'cflags!': ['-O3', '-fno-omit-frame-pointer']}},
    # Fused multiply-add would make results depend on the instruction set.
    'cflags_cc': ['-std=c++20', '-O2', '-fPIC', '-fopenmp', '-ffp-contract=off', '-fno-math-errno', '-fvisibility=hidden'],
  },
  'targets': [
    {
      'target_name': 'scree',
      'sources': [
        'native/binding/addon.cpp',
        'native/binding/commands.cpp',
        'native/binding/rank_commands.cpp',
        'native/bodies/bodies.cpp',
        'native/math/buffer.cpp',
        'native/measure/fields.cpp',
        'native/measure/stability.cpp',
        'native/measure/state_hash.cpp',
        'native/measure/totals.cpp',
        'native/ranks/channel.cpp',
        'native/ranks/exchange.cpp',
        'native/ranks/parcel.cpp',
        'native/ranks/stepping.cpp',
        'native/search/grid.cpp',
        'native/search/neighbours.cpp',
        'native/search/pair_lists.cpp',
        'native/search/wall_lists.cpp',
        'native/shapes/analytic.cpp',
        'native/shapes/mesh.cpp',
        'native/shapes/wall.cpp',
        'native/step/edits.cpp',
        'native/step/kernels_baseline.cpp',
        'native/step/ledger.cpp',
        'native/step/subdomain.cpp',
        'native/step/sweep.cpp',
        'native/step/sweep_walls.cpp',
      ],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
      # nodelete: an engine's thread may still be running when Node unloads the addon.
      'ldflags': ['-fopenmp', '-Wl,-z,nodelete'],
      'libraries': ['-lrt'],
      'conditions': [['target_arch == "x64"', {'dependencies': ['scree_avx2', 'scree_avx512']}]],
    },
  ],
  'conditions': [
    ['target_arch == "x64"', {
      'targets': [
        {
          'target_name': 'scree_avx2',
          'type': 'static_library',
          'sources': ['native/step/kernels_avx2.cpp'],
          'cflags_cc': ['-mavx2'],
        },
        {
          'target_name': 'scree_avx512',
          'type': 'static_library',
          'sources': ['native/step/kernels_avx512.cpp'],
          'cflags_cc': ['-mavx512f', '-mavx512dq', '-mavx512vl'],
        },
      ],
    }],
  ],
}
