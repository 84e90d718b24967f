using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Akl.Syntax;

/// <summary>
/// The files that a program or a query spells out in its calls of <c>load</c>, and those that they do. A run loads each when it
/// comes to the call. They are read ahead only to find their mistakes, and to know what they define.
/// </summary>
/// <param name="folder">That of the program, where all its files are looked for.</param>
/// <param name="load">Reads a file.</param>
internal sealed class NamedFiles(string folder, IncludeLoader load)
{
    private const string Extension = ".akl";

    private readonly Includes includes = new(load);
    private readonly Dictionary<string, AklReader> files = [];

    public static bool IsLoad(string name, int arity) => name is "load" or "load_quietly" && arity == 1;

    /// <summary>A call of <c>load</c> takes one name, or a list of them.</summary>
    public static IEnumerable<Term> NamesIn(Term argument) => argument.AsList() ?? [argument];

    public static string PathOf(Term name, string folder) =>
        Path.Combine(folder, name.Name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) ? name.Name : name.Name + Extension);

    /// <summary>An empty set, for a query of the same program.</summary>
    public NamedFiles ForQuery() => new(folder, load);

    public bool Define(Term goal) => files.Values.Any(file => file.Defines(goal));

    /// <exception cref="ScriptException">A file cannot be read, or has a mistake.</exception>
    public void ReadThoseOf(AklReader program)
    {
        Queue<AklReader> unread = new([program]);
        while (unread.Count > 0)
        {
            AklReader caller = unread.Dequeue();
            foreach (Term name in caller.LoadedNames.Where(Includes.NamesFile))
            {
                string path = PathOf(name, folder);
                if (!files.ContainsKey(Includes.Identity(path)))
                {
                    AklReader file = AklReader.ReadAlone(includes.Open(caller.Terms, name, path, depth: 0));
                    files[Includes.Identity(path)] = file;
                    unread.Enqueue(file);
                }
            }
        }
    }
}
