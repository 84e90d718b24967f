namespace JoinGen.Analyzers;

internal static class Help
{
    /// <summary>The page that explains each id, to which the id is appended.</summary>
    public const string Page = "docs/diagnostics.md#";
}
