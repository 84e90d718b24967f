namespace JoinGen.Analyzers.Spaces;

/// <summary>Chooses one inhabitant for each value, such that the assumed equalities and inequalities hold too.</summary>
internal static class Assignments
{
    /// <summary>Returns null only if there is no such choice.</summary>
    public static Dictionary<Value, Inhabitant>? Find(List<Test> assumed, Inhabitants inhabitants)
    {
        EqualityTest[] equalities = [.. assumed.OfType<EqualityTest>().Where(test => test.IsExact)];
        Dictionary<Value, List<Value>> classOf = assumed
            .Select(test => test.Value)
            .Concat(equalities.Select(test => test.Other))
            .Distinct()
            .ToDictionary(value => value, value => new List<Value> { value });
        foreach (EqualityTest test in equalities.Where(test => test.Assumed == true && classOf[test.Value] != classOf[test.Other]))
        {
            List<Value> merged = [.. classOf[test.Value], .. classOf[test.Other]];
            merged.ForEach(value => classOf[value] = merged);
        }

        (List<Value> Left, List<Value> Right)[] differ =
            [.. equalities.Where(test => test.Assumed == false).Select(test => (classOf[test.Value], classOf[test.Other]))];
        if (differ.Any(pair => pair.Left == pair.Right))
        {
            return null;
        }

        // A value that must differ from k others needs k + 1 candidates at most.
        List<Value>[] classes = [.. classOf.Values.Distinct()];
        Dictionary<List<Value>, Inhabitant[]> candidates = classes.ToDictionary(equal => equal, equal =>
        {
            int wanted = 1 + differ.Count(pair => pair.Left == equal || pair.Right == equal);
            return inhabitants.Of(equal, wanted).Take(wanted).ToArray();
        });
        Dictionary<List<Value>, Inhabitant> chosen = [];

        // Those with too few candidates go first: after them, no choice can fail.
        classes = [.. classes
            .OrderBy(equal => candidates[equal].Length > differ.Count(pair => pair.Left == equal || pair.Right == equal))
            .ThenBy(equal => candidates[equal].Length)];
        int tries = 0;
        return Choose(0) ? classOf.ToDictionary(entry => entry.Key, entry => chosen[entry.Value]) : null;

        bool Choose(int position)
        {
            if (position == classes.Length)
            {
                return true;
            }

            foreach (Inhabitant candidate in candidates[classes[position]])
            {
                // Colouring is hard in general. Past this many tries, the answer is "perhaps".
                bool givesUp = ++tries > 10_000;
                chosen[classes[position]] = givesUp ? candidate with { IsCertain = false } : candidate;
                if ((givesUp
                    || !differ.Any(pair => chosen.TryGetValue(pair.Left, out Inhabitant? left)
                        && chosen.TryGetValue(pair.Right, out Inhabitant? right)
                        && Equals(left.Scalar, right.Scalar)))
                    && Choose(position + 1))
                {
                    return true;
                }
            }

            chosen.Remove(classes[position]);
            return false;
        }
    }
}
