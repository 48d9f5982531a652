import { ConfigurationProperties, Property } from '@vernal/boot';
import { IsInt, Min } from 'class-validator';

/** Bound from `notes.*` and checked before anything starts. */
@ConfigurationProperties('notes')
export class NotesProperties {
  @Property(Number, { rules: [IsInt(), Min(1)], description: 'The most notes that one request lists.' })
  pageSize = 20;
}
