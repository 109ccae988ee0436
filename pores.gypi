# The addon of the pore space. src/engine/build.ts includes this from a folder of its own.
{
  'includes': ['native/flags.gypi'],
  'targets': [
    {
      'target_name': 'pores',
      'sources': [
        'native/pores/regular.cpp',
        'native/binding/engine.cpp',
        'native/binding/pore_addon.cpp',
        'native/binding/pore_commands.cpp',
        'native/bodies/cell.cpp',
        'native/heat/graph.cpp',
        'native/math/buffer.cpp',
        'native/pores/capillary.cpp',
        'native/pores/cholesky.cpp',
        'native/pores/dissection.cpp',
        'native/pores/flow.cpp',
        'native/pores/fluid_heat.cpp',
        'native/pores/network.cpp',
        'native/pores/phases.cpp',
        'native/pores/remeshing.cpp',
        'native/pores/resistance.cpp',
        'native/pores/supernodes.cpp',
        'native/pores/system.cpp',
        'native/pores/topology.cpp',
        'native/pores/transport.cpp',
        'native/pores/views.cpp',
        'native/pores/wet_bed.cpp',
      ],
      'include_dirs': ['<(node_addon_api)'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS', 'NDEBUG'],
      # CGAL's interval arithmetic sets the rounding mode.
      'cflags_cc': ['-frounding-math', '-isystem', '/usr/include/suitesparse'],
      'ldflags': ['-fopenmp', '-Wl,-z,nodelete'],
      'libraries': ['-lcholmod', '-llapack', '-lblas', '-lgmp', '-lmpfr'],
    },
  ],
}
