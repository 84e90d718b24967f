namespace JoinGen.Runtime.Tests.Memory;

/// <summary>The heap and the pools belong to the whole process, so tests that measure them run beside no other.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
