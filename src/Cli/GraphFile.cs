using JoinGen.Cli.Languages;

namespace JoinGen.Cli;

internal static class GraphFile
{
    /// <summary>Gives a search the writer for its graph, or null if there is no path.</summary>
    public static T With<T>(string? path, Func<TextWriter?, T> search)
    {
        if (path is null)
        {
            return search(null);
        }

        if (Language.IsScript(path))
        {
            throw new UsageException($"--graph would overwrite '{path}', which is named like a script. Give it a name such as states.dot.");
        }

        try
        {
            using StreamWriter writer = path.Length > 0
                ? File.CreateText(path)
                : throw new UsageException("--graph needs the name of a file.");
            return search(writer);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"Cannot write the graph to '{path}': {exception.Message}");
        }
    }
}
