namespace JoinGen.Coordination.Respect.Syntax;

/// <summary>Any term names a centre, so a slip in a link's name makes a second, empty one.</summary>
internal static class CentreNames
{
    /// <summary>Only so many names of each kind are compared.</summary>
    private const int MostNames = 300;

    /// <summary>Shorter names are often one letter apart on purpose.</summary>
    private const int ShortestWithSlip = 4;

    public static IEnumerable<string> NearMisses(Term[] declared, IEnumerable<Term> all)
    {
        (Term Name, string Letters)[] known = [.. declared.Take(MostNames).Select(name => (name, LettersOf(name)))];
        foreach (Term linked in all.Except(declared).Take(MostNames))
        {
            string letters = LettersOf(linked);
            if (Array.Find(known, centre => AreNear(centre.Letters, letters)).Name is { } meant)
            {
                yield return $"A link names {linked}, which is not declared, and so makes an empty centre. Did you mean {meant}?";
            }
        }
    }

    private static string LettersOf(Term name) => string.Concat(name.ToString().Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>
    /// The same but for one letter that is added, dropped or changed, or two that are swapped. Numbered names differ on purpose.
    /// </summary>
    private static bool AreNear(string left, string right)
    {
        int shorter = Math.Min(left.Length, right.Length);
        int start = Enumerable.Range(0, shorter).TakeWhile(i => left[i] == right[i]).Count();
        int end = Enumerable.Range(1, shorter - start).TakeWhile(i => left[left.Length - i] == right[right.Length - i]).Count();
        string ofLeft = left.Substring(start, left.Length - start - end);
        string ofRight = right.Substring(start, right.Length - start - end);
        bool isSlip = (ofLeft.Length <= 1 && ofRight.Length <= 1) || (ofLeft.Length == 2 && ofRight == $"{ofLeft[1]}{ofLeft[0]}");
        return left == right || (shorter >= ShortestWithSlip && isSlip && !(ofLeft + ofRight).Any(char.IsDigit));
    }
}
