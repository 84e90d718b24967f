namespace JoinGen.Model.Rules;

/// <summary>
/// The body of a rule that only sends one-way messages of its own class, uses replies and returns a value, all computed from
/// its variables. Nobody can tell where it runs. A Debug build has none, so that its generated code does not depend on bodies.
/// </summary>
internal sealed record SimpleBody(EquatableArray<SimpleSend> Sends, bool UsesReplies, Template? Result);

internal sealed record SimpleSend(int Channel, EquatableArray<Template> Arguments);
