{
  'includes': ['native/flags.gypi'],
  'targets': [
    {
      'target_name': 'scree',
      # Most of a small file's time goes to the standard headers, so files are compiled in groups.
      # clang-tidy's analyser looks into the included files only if a group has such a name.
      'sources': [
        'native/units/UnifiedSourceBinding.cpp',
        'native/units/UnifiedSourceBodies.cpp',
        'native/units/UnifiedSourceCouplers.cpp',
        'native/units/UnifiedSourceMeasure.cpp',
        'native/units/UnifiedSourceRanks.cpp',
        'native/units/UnifiedSourceRegions.cpp',
        'native/units/UnifiedSourceSearch.cpp',
        'native/units/UnifiedSourceStep.cpp',
        'native/units/UnifiedSourceGrains.cpp',
        'native/units/UnifiedSourceStructures.cpp',
        'native/step/kernels_baseline.cpp',
        'native/step/parts_baseline.cpp',
      ],
      'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
      # nodelete: an engine's thread may still be running when Node unloads the addon.
      'ldflags': ['-fopenmp', '-Wl,-z,nodelete'],
      'libraries': ['-lrt', '-ldl'],
      'conditions': [['target_arch == "x64"', {'dependencies': ['scree_avx2', 'scree_avx512']}]],
    },
  ],
  'conditions': [
    ['target_arch == "x64"', {
      'targets': [
        {
          'target_name': 'scree_avx2',
          'type': 'static_library',
          'sources': ['native/step/kernels_avx2.cpp', 'native/step/parts_avx2.cpp'],
          'cflags_cc': ['-mavx2'],
        },
        {
          'target_name': 'scree_avx512',
          'type': 'static_library',
          'sources': ['native/step/kernels_avx512.cpp', 'native/step/parts_avx512.cpp'],
          'cflags_cc': ['-mavx512f', '-mavx512dq', '-mavx512vl'],
        },
      ],
    }],
  ],
}
