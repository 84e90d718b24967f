using Microsoft.CodeAnalysis;

namespace JoinGen.Analyzers.Flow;

/// <summary>Something that a rule does, and that a check cares about.</summary>
internal abstract record Step;

/// <summary>A call of a one-way channel of this object.</summary>
internal sealed record Send(int Channel, Location Location) : Step;

/// <summary>A wait for the reply of a channel of this object.</summary>
internal sealed record Wait(int Channel, Location Location) : Step;

/// <summary><c>Return</c> or <c>Throw</c> on a parameter of the rule.</summary>
internal sealed record Answer(IParameterSymbol Reply, Location Location) : Step;

/// <summary>Code that is not followed, and that may send these channels or use these parameters of the rule, now or later.</summary>
internal sealed record Escape(IReadOnlyList<int> Channels, IReadOnlyList<IParameterSymbol> Parameters) : Step;

/// <summary>A use of a field, an automatic property or a primary constructor parameter.</summary>
internal sealed record Access(ISymbol Field, bool Writes, bool IsLocked, Location Location) : Step;

/// <summary>A constant is stored in a field, which decides later tests of it.</summary>
internal sealed record SetFlag : Step;

/// <summary>An <c>await</c> or a sleep.</summary>
internal sealed record Pause : Step;

/// <summary>A call that looks as if it takes a lock.</summary>
internal sealed record Acquire : Step;

/// <summary>A call that never returns.</summary>
internal sealed record Halt : Step;
