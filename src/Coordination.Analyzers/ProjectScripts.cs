using System.Collections.Immutable;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect.Syntax;
using Microsoft.CodeAnalysis;

namespace JoinGen.Coordination.Analyzers;

/// <summary>The scripts of a project. An analyzer may not open files, so it can include only these.</summary>
internal sealed class ProjectScripts(ImmutableArray<AdditionalText> files, CancellationToken cancellationToken)
{
    public Script Read(AdditionalText file) =>
        new(
            file.Path,
            file.GetText(cancellationToken)?.ToString()
                ?? throw new Script(file.Path, "").Error(0, ScriptErrors.Unreadable, "Cannot read this file"));

    public int LengthOf(string path) => Find(path)?.GetText(cancellationToken)?.Length ?? 0;

    public Script? Include(string path, out string? reason)
    {
        reason = $"There is no file '{path}' among the project's AdditionalFiles";
        return Find(path) is { } file ? Read(file) : null;
    }

    public bool IsIncludedByAnother(AdditionalText part) =>
        files.Any(other => other != part && other.Path.EndsWith(".rsp", StringComparison.OrdinalIgnoreCase) && BringsIn(other, part));

    private bool BringsIn(AdditionalText whole, AdditionalText part)
    {
        bool isIncluded = false;
        try
        {
            SceneReader.Read(Read(whole), (string path, out string? reason) =>
            {
                isIncluded |= Find(path) == part;
                return Include(path, out reason);
            });
        }
        catch (ScriptException)
        {
            // That script reports it.
        }

        return isIncluded;
    }

    private AdditionalText? Find(string path) =>
        files.FirstOrDefault(file => Includes.Identity(file.Path) == Includes.Identity(path));
}
