namespace JoinGen.Model;

/// <summary>The body of a rule that only sends state and returns a value, both computed from its variables. Nobody can tell where it runs.</summary>
internal sealed record SimpleBody(EquatableArray<StateSend> Sends, Template? Result);

internal sealed record StateSend(int Channel, EquatableArray<Template> Arguments);
