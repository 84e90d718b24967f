using System.Globalization;
using System.Runtime.CompilerServices;
using Orleans.Storage;

namespace JoinGen.Orleans.Storage;

/// <summary>
/// Lets one writer at a time insert a head. Orleans's table for PostgreSQL has no unique index, so two inserts that overlap
/// both succeed, and the state can then never be read. So they race for a state that does not matter, the gate, and read it
/// back: whoever commits second sees that it is not alone. The gate is needed only where ETags are counters, as they are in SQL.
/// </summary>
internal sealed class InsertGate(GrainStates states)
{
    /// <summary>
    /// How often to look for the winner's head before trying the next gate, in case nobody has won or the winner has died.
    /// </summary>
    private const int LooksAfterLosing = 4;

    /// <summary>
    /// How often to look for our own insert, whose end is unknown, before making another. The pauses add up to about 20 seconds.
    /// </summary>
    private const int LooksAfterInserting = 15;

    private const int MostJitterMilliseconds = 200;
    private const string FirstETag = "1";

    private static readonly ConditionalWeakTable<IGrainStorage, object> NeedNone = [];

    private int gatesTried;
    private int looksLeft;

    /// <summary>
    /// Returns if the head may be inserted now. Otherwise it throws, and the caller looks for a head before it asks again.
    /// </summary>
    public async Task EnterAsync()
    {
        if (NeedNone.TryGetValue(states.Storage, out _))
        {
            return;
        }

        if (looksLeft > 0)
        {
            looksLeft--;
            throw new UnavailableException("Its first write may still be under way.");
        }

        if (gatesTried > 0)
        {
            // Two that have both lost would come to the next gate together, too.
            await Task.Delay(Random.Shared.Next(MostJitterMilliseconds));
        }

        bool hasWon = await TryWinAsync(NameOf(gatesTried++));
        looksLeft = hasWon ? LooksAfterInserting : LooksAfterLosing;
        if (!hasWon)
        {
            throw new UnavailableException("Another activation is making its first write.");
        }
    }

    /// <summary>Removes the gates once there is a head: a later insert sees that, and is refused.</summary>
    public async Task TidyAsync()
    {
        looksLeft = 0;
        for (; gatesTried > 0; gatesTried--)
        {
            try
            {
                await RemoveAsync(NameOf(gatesTried - 1));
            }
            catch (Exception)
            {
                // A gate that stays does no harm. The provider also throws after it has deleted two rows.
            }
        }
    }

    private static string NameOf(int gate) => string.Create(CultureInfo.InvariantCulture, $"gate-{gate}");

    private async Task<bool> TryWinAsync(string gate)
    {
        bool isFirst = true;
        try
        {
            await states.WriteAsync(gate, "{}", eTag: null);
        }
        catch (InconsistentStateException)
        {
            isFirst = false;
        }

        try
        {
            if ((await states.ReadAsync(gate)).ETag is { } eTag && !int.TryParse(eTag, CultureInfo.InvariantCulture, out _))
            {
                NeedNone.AddOrUpdate(states.Storage, states.Storage);
                return true;
            }

            return isFirst;
        }
        catch (InvalidDataException)
        {
            // It has two rows.
            return false;
        }
    }

    private async Task RemoveAsync(string gate)
    {
        try
        {
            await states.RemoveAsync(gate);
        }
        catch (InvalidDataException)
        {
            await states.ClearAsync(gate, FirstETag);
        }
    }
}
