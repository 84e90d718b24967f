namespace JoinGen.Coordination.Respect;

/// <summary>The settings of a <see cref="TupleCentre"/>.</summary>
public sealed class TupleCentreOptions
{
    /// <summary>The centre's name, by which others link to it. The default is <c>default</c>.</summary>
    public Term Name { get; init; } = "default";

    /// <summary>Its reactions, helper clauses and <c>tuple</c> directives, as in a script.</summary>
    public string Specification { get; init; } = "";

    /// <summary>The clock behind <c>time</c>, <c>before</c> and <c>after</c>.</summary>
    public TimeProvider TimeProvider { get; init; } = TimeProvider.System;

    /// <summary>Is told of each error that undid a reaction. It must not wait for the centre, and what it throws is ignored.</summary>
    public Action<string>? OnWarning { get; init; }
}
