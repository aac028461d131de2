# Through the shared library, as an outside program would be. CI also builds it outside the checkout.
test('consumer', executable('consumer', 'consumer.c', dependencies: igeskit_shared_dep),
  args: testdata_dir / 'samples' / 'rotor.igs',
  suite: 'unit',
)
