using System.Collections.Immutable;

namespace JoinGen.Coordination.Akl.Machine;

/// <summary>
/// Makes one copy of a running box, or of a term in it. The box's own variables and ports are renewed, and outside ones shared.
/// </summary>
internal sealed class Copier(Store store)
{
    private readonly Dictionary<Cell, Cell> copies = [];

    /// <summary>Copies that still have the parts of their originals.</summary>
    private readonly Stack<Cell> unfinished = [];

    /// <summary>The boxes that are being copied, the innermost last, and the epoch of each one's copy.</summary>
    private readonly List<(Scope Original, long Epoch)> scopes = [];

    /// <summary>Makes the copies have a value wherever their originals have a variable.</summary>
    public void Replace(Variable variable, Cell value) => copies[variable] = value;

    /// <summary>Copies a term such that its variables belong to the box around.</summary>
    public Cell CopyOut(Turn turn, Cell term)
    {
        scopes.Add((turn.Box.Scope, turn.OutsideEpoch));
        return Copy(term);
    }

    /// <summary>Copies the current alternative of a turn as a paused one, all of whose goals are awake.</summary>
    public Alternative Copy(Turn turn, Alternative reached)
    {
        // These variables are bound right now, and so would be copied as their values.
        Equation[] told = turn.OutsideBindings();
        Alternative copy = Copy(reached with { Box = turn.Box, Told = told, Ports = turn.Box.Ports }, turn.Box.Parent!);
        return copy with { Told = [.. told.Zip(copy.Told, (original, copied) => copied with { Left = original.Left })] };
    }

    private Alternative Copy(Alternative original, Box parent)
    {
        if (original.Box is not { } box)
        {
            return original;
        }

        var copy = new Box(store, parent);
        copy.Scope.Open(store.NextEpoch());
        scopes.Add((box.Scope, store.Epoch));
        foreach (Goal goal in box.Waiting)
        {
            copy.Queue(new Goal(copy, goal.Call, Array.ConvertAll(goal.Arguments, Copy))
            {
                Clauses = goal.Clauses,
                Alternatives = goal.Alternatives?.Select(inner => Copy(inner, copy)).ToArray(),
            });
        }

        copy.SetWorkAside();

        // Not before, or the making of the copy would go on the trail, and be undone with the split.
        copy.HasBeenPaused = true;
        var alternative = new Alternative(original.Clause)
        {
            Box = copy,
            Frame = Array.ConvertAll(original.Frame, cell => cell is null ? null : Copy(cell)),
            Told = Array.ConvertAll(original.Told, equation => new Equation(Copy(equation.Left), Copy(equation.Right))),
            Ports = ImmutableStack.CreateRange(original.Ports.Reverse().Select(port => (Port)Copy(port))),
        };
        scopes.RemoveAt(scopes.Count - 1);
        copy.Scope.Close(store.NextEpoch());
        return alternative;
    }

    /// <summary>Works from the top down, so a term may be of any depth, and may contain itself.</summary>
    public Cell Copy(Cell term)
    {
        Cell result = Begin(term);
        while (unfinished.TryPop(out Cell? copy))
        {
            switch (copy)
            {
                case Pair pair:
                    pair.First = Begin(pair.First);
                    pair.Rest = Begin(pair.Rest);
                    break;
                case Structure { Arguments: var arguments }:
                    for (int i = 0; i < arguments.Length; i++)
                    {
                        arguments[i] = Begin(arguments[i]);
                    }

                    break;
                case Port { Tail: { } tail } port:
                    port.Tail = Begin(tail);
                    break;
            }
        }

        return result;
    }

    private Cell Begin(Cell cell)
    {
        cell = cell.Resolved();
        if (cell is Whole or Constant)
        {
            return cell;
        }

        if (!copies.TryGetValue(cell, out Cell? copy))
        {
            store.Surroundings.CountStep();
            copies[cell] = copy = cell switch
            {
                Pair pair => new Pair(pair.First, pair.Rest),
                Structure structure => new Structure(structure.Name, [.. structure.Arguments]),
                Variable variable when EpochOfCopy(variable.Epoch) is long epoch => new Variable(epoch),
                Port port when EpochOfCopy(port.Epoch) is long epoch => new Port(port.Tail, epoch),
                _ => cell,
            };
            if (copy != cell)
            {
                unfinished.Push(copy);
            }
        }

        return copy;
    }

    /// <summary>Null for what is outside all the boxes that are being copied.</summary>
    private long? EpochOfCopy(long epoch) =>
        scopes.FindLastIndex(scope => scope.Original.Contains(epoch)) is >= 0 and int innermost ? scopes[innermost].Epoch : null;
}
