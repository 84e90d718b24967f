using System.ComponentModel;

namespace JoinGen.CompilerServices;

/// <summary>The reply of a channel that returns a plain <see cref="Task"/> or <see cref="ValueTask"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct NoValue;
