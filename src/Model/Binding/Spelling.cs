namespace JoinGen.Model.Binding;

internal static class Spelling
{
    /// <summary>The name that was most likely meant, if one is near enough to be a slip.</summary>
    public static string? Nearest(string written, IEnumerable<string> names) => names
        .Where(name => name != written && Math.Abs(name.Length - written.Length) <= 3)
        .Select(name => (Name: name, Edits: Edits(written.ToUpperInvariant(), name.ToUpperInvariant())))
        .Where(candidate => candidate.Edits <= Math.Max(1, (written.Length + 1) / 3))
        .OrderBy(candidate => candidate.Edits)
        .Select(candidate => candidate.Name)
        .FirstOrDefault();

    /// <summary>The end of a message: a suggestion if there is one, or else the advice given.</summary>
    public static string Suggest(string? nearest, string otherwise) => nearest is null ? otherwise : $"Did you mean '{nearest}'?";

    /// <summary>Insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Edits(string from, string to)
    {
        int[][] edits = [.. Enumerable.Range(0, from.Length + 1).Select(i => Enumerable.Range(i, to.Length + 1).ToArray())];
        for (int i = 1; i <= from.Length; i++)
        {
            for (int j = 1; j <= to.Length; j++)
            {
                edits[i][j] =
                    Math.Min(Math.Min(edits[i - 1][j], edits[i][j - 1]) + 1, edits[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i][j] = Math.Min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }

        return edits[from.Length][to.Length];
    }
}
